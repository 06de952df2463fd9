"""Confirms and scores a set of routes from the published tables, without any of the search's code."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import connected_components

from transitplan.models.lines.check import SLACK, require_sound
from transitplan.models.lines.network import Network
from transitplan.models.lines.routes.problem import stop_demand
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, may_end_line
from transitplan.schemas.views.paths import pair_distances, sparse_graph


class Score(NamedTuple):
    minutes: float  # of the mean journey
    route_minutes: float


def check(tables: Tables, network: Network, settings: Settings) -> Score:
    """`tables` are the scenario's, with the plan's `line_stops` and `pattern_stops`."""
    calls, rules = tables["pattern_stops"], settings.lines
    fewest, most = rules.stops or (0, 0)
    routes = tables["line_stops"].sort_values("sequence").groupby("line_id")["stop_id"]
    may_end = set(tables["stops"].loc[may_end_line(tables["stops"]), "stop_id"])
    hops = calls.assign(from_stop=calls.groupby("pattern_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    hops, roads = hops.dropna(subset="from_stop"), _two_way_roads(tables, network)
    route_minutes = float(calls["run_minutes"].sum() / 2)
    holds = {
        "the number of routes is wrong": routes.ngroups == rules.count,
        "a route has too few or too many stops": routes.size().between(fewest, most).all(),
        "a route calls twice at a stop": routes.nunique().equals(routes.size()),
        "a route ends where none may": {*routes.first(), *routes.last()} <= may_end,
        "a route leaves the two-way links": len(hops.merge(roads)) == len(hops),
        "the routes do not join all stops": _parts(hops, network) == _parts(roads, network),
        "the routes take too long": route_minutes <= (rules.max_route_minutes or np.inf) + SLACK,
    }
    require_sound([fault for fault, sound in holds.items() if not sound])
    return Score(_mean_minutes(tables, network.stop_ids, settings), route_minutes)


def _two_way_roads(tables: Tables, network: Network) -> pd.DataFrame:
    zones = list(tables["stops"].loc[tables["stops"]["kind"] == "zone", "stop_id"])
    links = network.table[ENDS]
    ends = zip(network.links.tail.tolist(), network.links.head.tolist(), strict=True)
    return links[~links.isin(zones).any(axis=1) & np.array([network.runs_both_ways(pair) for pair in ends])]


def _parts(hops: pd.DataFrame, network: Network) -> int:
    tails, heads = (network.stop_ids.get_indexer(hops[end]) for end in ENDS)
    return connected_components(sparse_graph(tails, heads, np.ones(len(hops)), len(network.stop_ids)))[0]


def _mean_minutes(tables: Tables, stop_ids: pd.Index, settings: Settings) -> float:
    """Shortest paths over a node for each stop and one for each call. The first boarding is free."""
    calls, penalty = tables["pattern_stops"], settings.route.transfer_penalty_minutes
    stop, call = stop_ids.get_indexer(calls["stop_id"]), len(stop_ids) + np.arange(len(calls))
    reached = calls["pattern_id"].duplicated().to_numpy()
    arcs = [
        (stop, call, np.full(len(calls), penalty)),
        (call, stop, np.zeros(len(calls))),
        (call[reached] - 1, call[reached], calls["run_minutes"].to_numpy()[reached]),
    ]
    tails, heads, costs = map(np.concatenate, zip(*arcs, strict=True))
    graph, demand = (
        sparse_graph(tails, heads, costs, len(stop_ids) + len(calls)),
        stop_demand(tables, settings),
    )
    minutes = pair_distances(graph, *(stop_ids.get_indexer(demand[end]) for end in ("origin", "destination")))
    served = demand["passengers"].to_numpy() * np.isfinite(minutes)
    return float(served @ np.nan_to_num(minutes - penalty, posinf=0) / served.sum()) if served.any() else 0.0
