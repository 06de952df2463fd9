"""Every pair's shortest route through an event-activity network."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import dijkstra

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.passengers.graph import NO_ACTIVITY, Graph, build_graph
from transitplan.schemas.errors import RunInterruptedError
from transitplan.schemas.result import Tables
from transitplan.schemas.views.paths import batches


@dataclass(frozen=True)
class Routes:
    """Times are in time units. But for `loads`, each array has an entry for each row of `routed_demand`."""

    loads: np.ndarray
    """Passengers on each activity."""
    duration: np.ndarray
    """With penalties and walks; infinite where there is no route."""
    change_duration: np.ndarray
    changes: np.ndarray
    first_boarding: np.ndarray
    """The row of `events` where the first vehicle is boarded; `first_alighting` where it is left."""
    first_alighting: np.ndarray

    @property
    def found(self) -> np.ndarray:
        return np.isfinite(self.duration)


def shortest_routes(network: Tables, durations: np.ndarray, deadline: Deadline | None = None) -> Routes:
    """The routes when each activity takes its entry in `durations`. Ties go to fewer changes.

    Only an interruption ends this early, since some of the routes are of no use.
    """
    graph = build_graph(network, durations)
    passengers = network["routed_demand"]["passengers"].to_numpy()
    tail, head, length, is_change, activity = (
        graph.arcs[name].to_numpy() for name in ("tail", "head", "duration", "is_change", "activity")
    )
    leaves_vehicle = is_change | (head >= len(network["events"]))
    arc_loads = np.zeros(len(tail))
    duration, change_duration = np.zeros((2, len(passengers)))
    changes, boarding, alighting = np.full((3, len(passengers)), [[0], [-1], [-1]])
    for pairs, arcs in _steps_back(graph):
        if deadline and deadline.interrupted:
            raise RunInterruptedError
        np.add.at(arc_loads, arcs, passengers[pairs])
        duration[pairs] += length[arcs]
        boarding[pairs] = head[arcs]
        leaving, changing = leaves_vehicle[arcs], is_change[arcs]
        alighting[pairs[leaving]] = tail[arcs[leaving]]
        change_duration[pairs[changing]] += length[arcs[changing]]
        changes[pairs[changing]] += 1

    loads, travelled = np.zeros(len(durations)), activity != NO_ACTIVITY
    loads[activity[travelled]] = arc_loads[travelled]
    duration[boarding < 0] = np.inf
    return Routes(loads, duration, change_duration, changes, boarding, alighting)


def _steps_back(graph: Graph) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Pairs and an arc of each, following all routes together from their destinations to their origins."""
    size = graph.node_count
    arc_keys = (graph.arcs["tail"] * size + graph.arcs["head"]).to_numpy()
    for origins in batches(graph.origins, size):
        _, predecessors = dijkstra(graph.costs, indices=origins, return_predecessors=True)
        pairs = np.flatnonzero(np.isin(graph.origins, origins))
        trees, nodes = np.searchsorted(origins, graph.origins[pairs]), graph.destinations[pairs]
        while len(pairs):
            previous = predecessors[trees, nodes].astype(np.int64)
            going = previous >= 0
            pairs, trees, nodes, previous = pairs[going], trees[going], nodes[going], previous[going]
            yield pairs, np.searchsorted(arc_keys, previous * size + nodes)
            nodes = previous
