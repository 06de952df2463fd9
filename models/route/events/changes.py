"""Changes between vehicles: which are possible, and which of those can matter."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.events.clock import Clock
from transitplan.models.route.events.repetitions import repeat_counts
from transitplan.models.route.events.size import check_size
from transitplan.models.route.events.trips import ACTIVITY_COLUMNS
from transitplan.models.route.passengers.graph import Graph, build_graph
from transitplan.models.route.passengers.riders import useful_walks
from transitplan.models.route.passengers.shortest import Routes
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.changes import change_times
from transitplan.schemas.views.paths import batches, pair_distances, sparse_graph

# Covers the graph's tie-breaks, and is far below a time unit.
TOLERANCE = 1e-3
# Origins x activities: in larger networks only the busiest origins rank the changes, and none is ruled out.
ARCS_SEARCHED = 10_000_000
# Beyond this many, passengers walk between two patterns only where those are nearest.
MANY_WALKED_CHANGES = 20_000
OUT_OF_TIME = "Time ran out, so only the changes on shortest routes are kept. --time-limit allows more."


def possible_changes(
    events: pd.DataFrame, walks: pd.DataFrame, tables: Tables, clock: Clock, settings: Settings
) -> pd.DataFrame:
    """From each arrival to each departure at the same stop or a walk away, as the change rules allow."""
    usable, walks = events[events["for_passengers"]], useful_walks(walks, events, "departure")
    calls = usable[["event_id"]].assign(stop=usable["stop_id"], route=usable["route_id"], trip=None)
    arrivals, departures = (calls[usable["type"] == kind] for kind in ("arrival", "departure"))
    arriving, departing = arrivals["stop"].value_counts(), departures["stop"].value_counts()
    on_foot = np.nansum(arriving.reindex(walks["from_stop"]).to_numpy() * departing.reindex(walks["to_stop"]))
    check_size("possible changes", on_foot + (arriving * departing).sum())

    changes = change_times(arrivals, departures, walks, tables, settings)
    tails, heads = (
        arrivals.index[changes["from_row"]].to_numpy(),
        departures.index[changes["to_row"]].to_numpy(),
    )
    changes = changes.assign(
        type="change", from_event=tails, to_event=heads, lower=clock.units(changes["minutes"])
    )
    stop, pattern = pd.factorize(events["stop_id"])[0], events["pattern"].to_numpy()
    stays_aboard = (heads == tails + 1) & (pattern[tails] == pattern[heads])
    # Whoever rides straight back could have changed one stop earlier, unless something forbids it there.
    free = ~events["stop_id"].isin(_restricted_stops(events, tables)).to_numpy()
    turns_back = (stop[tails] == stop[heads]) & (stop[tails - 1] == stop[heads + 1]) & free[tails - 1]
    walked = stop[tails] != stop[heads]
    far = walked & _not_nearest(changes, pattern) if walked.sum() > MANY_WALKED_CHANGES else False
    changes = changes[~(stays_aboard | turns_back | far)]
    return changes.assign(upper=changes["lower"] + clock.period - 1)[ACTIVITY_COLUMNS]


def _restricted_stops(events: pd.DataFrame, tables: Tables) -> set[str]:
    ruled = tables["change_rules"]["from_stop"] if "change_rules" in tables else ()
    return {*ruled, *events.loc[~events["for_passengers"], "stop_id"]}


def _not_nearest(changes: pd.DataFrame, pattern: np.ndarray) -> np.ndarray:
    """Whether either end of a change has a quicker one with the pattern at its other end."""
    tails, heads, minutes = changes["from_event"], changes["to_event"], changes["minutes"]
    onward, back = (
        minutes.groupby(by).transform("min") for by in ([tails, pattern[heads]], [heads, pattern[tails]])
    )
    return ((minutes > onward) | (minutes > back) | (pattern[tails] == pattern[heads])).to_numpy()


def useful_activities(
    network: Tables, routes: Routes, settings: Settings, deadline: Deadline
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Which activities to keep, given the routes at the lower bounds, and a note if useful changes had to go.

    A change is useless if, even at the lower bounds, every pair's way through it is longer than the
    longest that any timetable can make that pair's shortest route.
    """
    activities, events = network["activities"], network["events"]
    is_change = activities["type"] == "change"
    keep = (~is_change | (routes.loads > 0)).to_numpy(copy=True)
    # The search for the score routes passengers on trips, not on activities.
    if keep.all() or network["routed_demand"].empty or settings.timetable.model == "score":
        return keep, ()
    most = settings.route.max_change_activities
    if deadline():
        fit = repeat_counts(activities, events)[is_change].sum() <= most
        return keep | fit, () if fit else (OUT_OF_TIME,)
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
        "be a little worse than it could be. route.max_change_activities sets how many."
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
