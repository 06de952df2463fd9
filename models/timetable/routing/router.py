"""Shortest routes under a timetable, told as the arcs whose slack they depend on."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.timetable.graph.arcs import Weights, arc_keys
from transitplan.models.timetable.graph.nodes import Nodes, folds, visits
from transitplan.models.timetable.problem import Array, Demand, Problem, row_starts
from transitplan.models.timetable.routing import dijkstra

ALL_KEYS = 2**62


class Routes(NamedTuple):
    pair: Array
    least: Array  # the duration without any slack
    usage: sparse.csr_array  # a row for each route; the columns are arc keys


class Routing(NamedTuple):
    travel_time: float
    routes: Routes  # of the listed pairs, which are numbered among themselves
    others: Weights  # the loads of all other pairs


class Router:
    def __init__(self, problem: Problem, demand: Demand, nodes: Nodes, listed: Array) -> None:
        """`listed` marks the pairs whose routes are wanted one by one."""
        self._problem, self.demand, self._nodes, self._listed = problem, demand, nodes, listed
        self._fold = folds(problem, nodes)
        bundle = _bundles(problem, nodes, problem.travelled)
        order = np.argsort(bundle, kind="stable")
        self._activities, begins = problem.travelled[order], np.diff(bundle[order], prepend=-1) > 0
        self._bundle_starts, self._bundle = np.flatnonzero(begins), np.cumsum(begins) - 1
        self._least = (problem.lower + problem.penalty)[self._activities]
        self._changes = (problem.kind == "change")[self._activities]
        self._first = row_starts(problem.tail[self._activities[begins]], len(problem.events))
        self._room = 40 * len(demand.origin) + len(problem.events) + dijkstra.BUCKETS

    def ideal(self) -> Routing:
        """Without any slack, which no timetable can beat."""
        return self._route(self._least)

    def route(self, times: Array, shrink: Array | None = None) -> Routing:
        """Under the nodes' times. `shrink` has a factor for the slack before each node."""
        slack = self._problem.slack(self._nodes.event_times(times), self._activities)
        if shrink is not None:
            slack = slack * shrink[self._nodes.of_event][self._problem.head[self._activities]]
        return self._route(self._least + slack)

    def _route(self, length: Array) -> Routing:
        is_quickest = length == np.minimum.reduceat(length, self._bundle_starts)[self._bundle]
        quickest = np.empty(len(self._bundle_starts), np.int64)
        quickest[self._bundle[is_quickest]] = np.flatnonzero(is_quickest)
        found = self._search(self._network(quickest, length[quickest]))
        passengers, listed = self.demand.passengers, self._listed

        counts = np.diff(found.routes["end"], prepend=0)
        legs, distinct = pd.factorize(found.legs[: counts.sum()])
        way, fold = np.divmod(distinct, self._problem.period + 1)
        keys = arc_keys(self._problem, self._nodes, self._activities[quickest[way]], fold)
        loads = np.bincount(legs, np.repeat(passengers * ~listed, counts), len(keys))
        columns, first = keys[legs[np.repeat(listed, counts)]], np.r_[0, np.cumsum(counts[listed])]
        usage = sparse.csr_array((np.ones(len(columns), np.int8), columns, first), (listed.sum(), ALL_KEYS))
        return Routing(
            float((passengers * found.routes["duration"]).sum()),
            Routes(np.arange(listed.sum()), found.routes["least"][listed], usage),
            Weights(keys[loads > 0], loads[loads > 0]),
        )

    def _network(self, chosen: Array, length: Array) -> dijkstra.Ways:
        ways, activities = np.empty(len(chosen), dijkstra.WAY), self._activities[chosen]
        ways["tail"], ways["head"] = self._problem.tail[activities], self._problem.head[activities]
        ways["length"], ways["least"] = length, self._least[chosen]
        ways["flexible"], ways["changes"] = self._problem.span[activities] > 0, self._changes[chosen]
        longest = max(length.max(initial=1), self.demand.boardings.duration.max(initial=1))
        width = float(np.ceil(longest / (dijkstra.BUCKETS - 2)))
        return dijkstra.Ways(self._problem.period, self._first, ways, self._fold, width)

    def _search(self, network: dijkstra.Ways) -> dijkstra.Found:
        labels = np.empty(len(self._problem.events) + dijkstra.BUCKETS, dijkstra.LABEL)
        routes = np.empty(len(self.demand.origin), dijkstra.ROUTE)
        while True:
            found = dijkstra.Found(routes, np.empty(self._room, np.int64), np.empty(len(labels), np.int64))
            if dijkstra.route_pairs(network, self.demand, labels, found):
                return found
            self._room *= 4


def _bundles(problem: Problem, nodes: Nodes, activities: Array) -> Array:
    """Numbers that rise with the tail, and are shared by activities of which only the quickest matters.

    Where repetitions all run alike and all have the same changes, nobody lets the first one go by.
    """
    visit, count = visits(problem, nodes), len(problem.events)
    tail, head, lower = problem.tail[activities], problem.head[activities], problem.lower[activities]
    repetitions, changes = np.bincount(visit)[visit], (problem.kind == "change")[activities]
    alike = pd.factorize((visit[tail] * count + visit[head]) * 2 + changes)[0]
    copies = np.bincount(alike)[alike]
    complete = np.where(
        changes,
        copies == repetitions[tail] * repetitions[head],
        (copies == repetitions[tail]) & (copies == repetitions[head]),
    )
    same_lower = np.bincount(alike, lower)[alike] == copies * lower
    return tail * count + (visit[head] if (complete & same_lower).all() else head)
