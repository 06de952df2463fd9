"""Checks and scores alignments from the tables, sharing nothing with the search or the programme."""

from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse import csgraph

from transitplan.models.design.inputs.candidates import StudyArea, touches
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.design import LineEnds
from transitplan.schemas.views.demand import PAIR, travelling
from transitplan.schemas.views.network import ENDS

Alignments = dict[str, list[str]]


@dataclass(frozen=True)
class Outcome:
    """The flags are for the rows of the area's tables."""

    has_stop: pd.Series
    has_link: pd.Series
    captured: pd.Series
    population: float
    captured_passengers: float
    build_cost: float


def check_design(area: StudyArea, alignments: Alignments, settings: Settings) -> Outcome:
    design, stops, links = settings.design, area.stops, area.links
    hops = pd.concat([_hops(area, name, alignments[name], ends) for name, ends in design.line_ends.items()])
    rides = pd.concat([area.rides, hops])
    served = stops.index.isin(rides["from_stop"]) | stops.index.isin(rides["to_stop"])
    has_stop = stops["build_cost"].isna() | served
    has_link = (links["build_cost"].isna() | links.index.isin(hops["link"])) & ~touches(
        links, stops.index[~has_stop]
    )
    cost = float(stops.loc[has_stop, "build_cost"].sum() + links.loc[has_link, "build_cost"].sum())
    _confirm(cost <= (design.budget or 0) * (1 + 1e-8), "it costs more than the budget")
    _confirm(design.share_links or not hops.duplicated(ENDS).any(), "two lines share a link")
    _confirm(set(design.required_stops) <= set(stops.index[served]), "it misses a required stop")
    minutes = _journey_minutes(area.demand, _journey_graph(area, rides, stops[has_stop], settings))
    accepted = area.demand["other_mode_minutes"].fillna(np.inf) - design.wait_minutes + 1e-9
    stays = area.demand["origin"] == area.demand["destination"]
    captured = np.isfinite(minutes) & (stays | (minutes <= accepted))
    passengers = float(travelling(area.demand[captured], settings)["passengers"].sum())
    return Outcome(
        has_stop, has_link, captured, float(stops.loc[served, "population"].sum()), passengers, cost
    )


def _confirm(holds: bool, otherwise: str) -> None:
    if not holds:
        raise CheckFailedError(f"The design failed its check: {otherwise}.")


def _hops(area: StudyArea, line_id: str, path: list[str], ends: LineEnds) -> pd.DataFrame:
    """The track that the line runs on, out and back."""
    _confirm(len(set(path)) == len(path) > 1, f"line {line_id} is not a simple path")
    named = {*ends.from_stops, *ends.to_stops}
    for stop, allowed in (path[0], ends.from_stops), (path[-1], ends.to_stops):
        _confirm(stop in allowed if allowed else stop not in named, f"line {line_id} ends at {stop}")
    _confirm(named.isdisjoint(path[1:-1]), f"line {line_id} passes through one of its possible ends")
    wanted = pd.DataFrame({"from_stop": path[:-1] + path[1:], "to_stop": path[1:] + path[:-1]})
    hops = wanted.merge(area.track, on=ENDS)
    _confirm(len(hops) == len(wanted), f"line {line_id} leaves the usable links")
    return hops.assign(service=f"designed {line_id}")


def _journey_graph(
    area: StudyArea, rides: pd.DataFrame, stops: pd.DataFrame, settings: Settings
) -> nx.DiGraph:
    """At a stop one is `before` the first ride, `after` a ride, or aboard a service."""
    graph = nx.DiGraph()
    graph.add_nodes_from((state, stop) for state in ("before", "after") for stop in stops.index)
    zones, dwell = set(stops.index[stops["kind"] == "zone"]), stops["dwell_minutes"].to_dict()
    for service, tail, head, minutes in rides[["service", *ENDS, "minutes"]].itertuples(index=False):
        graph.add_edge(("before", tail), (service, tail), weight=0)
        if tail not in zones:
            graph.add_edge(("after", tail), (service, tail), weight=settings.route.transfer_penalty_minutes)
        graph.add_edge((service, tail), (service, head), weight=dwell[tail] + minutes)
        graph.add_edge((service, head), ("after", head), weight=0)
    for tail, head, minutes in area.walks[[*ENDS, "minutes"]].itertuples(index=False):
        if tail in dwell and head in dwell:
            graph.add_edge(("before", tail), ("after" if head in zones else "before", head), weight=minutes)
            if tail not in zones:
                graph.add_edge(("after", tail), ("after", head), weight=minutes)
    return graph


def _journey_minutes(demand: pd.DataFrame, graph: nx.DiGraph) -> pd.Series:
    """For each row of demand; infinite where there is no way."""
    stop_ids = pd.Index([stop for state, stop in graph if state == "before"])
    origins, destinations = (stop_ids.get_indexer(demand[end]) for end in PAIR)
    is_there = (origins >= 0) & (destinations >= 0)
    sources, rows = np.unique(origins.clip(0), return_inverse=True)
    reached = csgraph.dijkstra(nx.to_scipy_sparse_array(graph, dtype=float), indices=sources)
    minutes = np.minimum(reached[rows, destinations], reached[rows, len(stop_ids) + destinations])
    return pd.Series(np.where(is_there, minutes, np.inf), index=demand.index)
