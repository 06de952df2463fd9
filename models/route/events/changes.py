"""Changes between vehicles: which are possible, and which of those can matter."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from transitplan.models.route.events.clock import Clock
from transitplan.models.route.events.repetitions import repeat_counts
from transitplan.models.route.events.size import check_size
from transitplan.models.route.events.trips import ACTIVITY_COLUMNS
from transitplan.models.route.passengers.graph import (
    Graph,
    batches,
    build_graph,
    pair_distances,
    sparse_graph,
)
from transitplan.models.route.passengers.shortest import Routes
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings

# Covers the graph's tie-breaks, and is far below a time unit.
TOLERANCE = 1e-3
# Origins x activities: in larger networks only the busiest origins rank the changes, and none is ruled out.
ARCS_SEARCHED = 10_000_000


def possible_changes(
    events: pd.DataFrame, walks: pd.DataFrame, clock: Clock, settings: Settings
) -> pd.DataFrame:
    """From each arrival to each departure at the same stop or a walk away."""
    stop_ids = events["stop_id"].unique()
    ways = pd.concat([pd.DataFrame({"from_stop": stop_ids, "to_stop": stop_ids, "minutes": 0.0}), walks])
    ways = ways.assign(lower=clock.units(ways["minutes"].clip(lower=settings.route.min_transfer_minutes)))
    arrivals, departures = (
        events[(events["type"] == kind) & ~events["at_zone"]] for kind in ("arrival", "departure")
    )
    arriving, departing = arrivals["stop_id"].value_counts(), departures["stop_id"].value_counts()
    check_size("possible changes", (ways["from_stop"].map(arriving) * ways["to_stop"].map(departing)).sum())

    changes = ways.merge(arrivals[["to_stop", "event_id"]].set_axis(["from_stop", "from_event"], axis=1))
    changes = changes.merge(departures[["from_stop", "event_id"]].set_axis(["to_stop", "to_event"], axis=1))
    stop, pattern = pd.factorize(events["stop_id"])[0], events["pattern"].to_numpy()
    tails, heads = changes["from_event"].to_numpy(), changes["to_event"].to_numpy()
    stays_aboard = (heads == tails + 1) & (pattern[tails] == pattern[heads])
    # Whoever rides straight back could have changed one stop earlier.
    turns_back = (stop[tails] == stop[heads]) & (stop[tails - 1] == stop[heads + 1])
    changes = changes[~(stays_aboard | turns_back)]
    return changes.assign(type="change", upper=changes["lower"] + clock.period - 1)[ACTIVITY_COLUMNS]


def useful_activities(network: Tables, routes: Routes, most: int) -> tuple[np.ndarray, tuple[str, ...]]:
    """Which activities to keep, given the routes at the lower bounds, and a note if useful changes had to go.

    A change is useless if, even at the lower bounds, every pair's way through it is longer than the
    longest that any timetable can make that pair's shortest route.
    """
    activities, events = network["activities"], network["events"]
    is_change = activities["type"] == "change"
    keep = (~is_change | (routes.loads > 0)).to_numpy(copy=True)
    if keep.all() or network["routed_demand"].empty:
        return keep, ()
    judging = _from_busiest_origins(network["routed_demand"], ARCS_SEARCHED // len(activities))
    network = {**network, "routed_demand": network["routed_demand"][judging]}
    graph = build_graph(network, activities["lower"].to_numpy())
    cost = activities["lower"] + network["clock"]["change_penalty"].item()
    changes = activities.assign(used=keep, cost=cost, count=repeat_counts(activities, events))[is_change]

    if complete := bool(judging.all()):
        changes = changes[changes["used"] | (_excess(graph, changes, _worst_durations(network)) <= TOLERANCE)]
    if changes["count"].sum() > most:
        changes = _by_promise(
            changes.assign(detour=_excess(graph, changes, routes.duration[judging])), events
        )
        changes, complete = changes[changes["used"] | (changes["count"].cumsum() <= most)], False
    keep[changes.index] = True
    note = (
        f"Only the {changes['count'].sum():,} most promising change activities are kept, so a timetable may "
        "score a little worse than it is. route.max_change_activities sets how many."
    )
    return keep, () if complete else (note,)


def _from_busiest_origins(demand: pd.DataFrame, count: int) -> np.ndarray:
    return (
        demand["origin"].isin(demand.groupby("origin")["passengers"].sum().nlargest(count).index).to_numpy()
    )


def _worst_durations(network: Tables) -> np.ndarray:
    """For each pair, when vehicles are as slow as allowed and every connection is just missed."""
    activities, period = network["activities"], network["clock"]["period"].item()
    interval = -(-period // network["events"]["repetitions"].to_numpy()[activities["to_event"]])
    longest = np.where(
        activities["type"] == "change", activities["lower"] + interval - 1, activities["upper"]
    )
    graph = build_graph(network, longest)
    return pair_distances(graph.costs, graph.origins, graph.destinations)


def _excess(graph: Graph, changes: pd.DataFrame, allowed: np.ndarray) -> np.ndarray:
    """For each change, the least by which any pair's way through it exceeds what that pair is allowed."""
    # Backwards, an origin's node is free to lead to its destinations, each at a handicap for its allowance.
    arcs, most = graph.arcs[graph.arcs["tail"] < graph.origins.min()], allowed.max()
    backwards = sparse_graph(
        np.concatenate([arcs["head"], graph.origins]),
        np.concatenate([arcs["tail"], graph.destinations]),
        np.concatenate([arcs["duration"], most - allowed]),
        graph.node_count,
    )
    tails, heads = changes["from_event"].to_numpy(), changes["to_event"].to_numpy()
    least = np.full(len(changes), np.inf)
    for origins in batches(graph.origins, max(graph.node_count, len(changes))):
        before, after = dijkstra(graph.costs, indices=origins), dijkstra(backwards, indices=origins)
        least = np.minimum(least, (before[:, tails] + after[:, heads]).min(axis=0))
    return least + changes["cost"].to_numpy() - most


def _by_promise(changes: pd.DataFrame, events: pd.DataFrame) -> pd.DataFrame:
    """Used ones first; then the best place to change between each two patterns before any second best."""
    changes = changes.sort_values(["used", "detour"], ascending=[False, True], kind="stable")
    pattern = events["pattern"].to_numpy()
    place = changes.groupby([pattern[changes["from_event"]], pattern[changes["to_event"]]]).cumcount()
    return changes.assign(place=place).sort_values(["used", "place"], ascending=[False, True], kind="stable")
