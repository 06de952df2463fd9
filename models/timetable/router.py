"""Shortest routes under a timetable, told as the arcs whose slack they depend on."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.timetable import dijkstra
from transitplan.models.timetable.graph import arc_keys
from transitplan.models.timetable.nodes import Nodes, folds, visits
from transitplan.models.timetable.problem import Array, Demand, Problem, row_starts

ALL_KEYS = 2**62


class Routes(NamedTuple):
    pair: Array
    least: Array  # the duration without any slack
    usage: sparse.csr_array  # a row for each route; the columns are arc keys

    def take(self, rows: Array) -> "Routes":
        return Routes(self.pair[rows], self.least[rows], self.usage[rows])


class Router:
    def __init__(self, problem: Problem, demand: Demand, nodes: Nodes) -> None:
        self.problem, self.demand, self.nodes = problem, demand, nodes
        self._fold = folds(problem, nodes)
        travelled = problem.travelled
        bundle = _bundles(problem, nodes, travelled)
        order = np.argsort(bundle, kind="stable")
        self.activities = travelled[order]
        self._bundle_starts = np.flatnonzero(np.diff(bundle[order], prepend=-1))
        self._bundle = np.cumsum(np.diff(bundle[order], prepend=-1) > 0) - 1
        self._least = (problem.lower + problem.penalty)[self.activities]
        self._changes = (problem.kind == "change")[self.activities]
        self._first = row_starts(problem.tail[self.activities[self._bundle_starts]], len(problem.events))
        self._room = 8 * len(demand.origin) + len(problem.events) + dijkstra.BUCKETS

    def slack(self, times: Array) -> Array:
        """Of `activities`, under the nodes' times."""
        return self.problem.slack(self.nodes.event_times(times), self.activities)

    def route(self, slack: Array) -> tuple[float, Routes]:
        """The passengers' total time, and a route for each pair."""
        length = self._least + slack
        is_quickest = length == np.minimum.reduceat(length, self._bundle_starts)[self._bundle]
        quickest = np.empty(len(self._bundle_starts), np.int64)
        quickest[self._bundle[is_quickest]] = np.flatnonzero(is_quickest)
        found = self._search(self._network(quickest, length[quickest]))
        first = np.r_[0, found.routes["end"]]
        period = self.problem.period
        kinds, distinct = pd.factorize(found.ways[: first[-1]] * period + found.folds[: first[-1]] - 1)
        keys = arc_keys(
            self.problem, self.nodes, self.activities[quickest[distinct // period]], distinct % period + 1
        )
        usage = sparse.csr_array(
            (np.ones(len(kinds), np.int8), keys[kinds], first), (len(first) - 1, ALL_KEYS)
        )
        total = float((self.demand.passengers * found.routes["duration"]).sum())
        return total, Routes(np.arange(len(first) - 1), found.routes["least"], usage)

    def _network(self, chosen: Array, length: Array) -> dijkstra.Ways:
        ways, activities = np.empty(len(chosen), dijkstra.WAY), self.activities[chosen]
        ways["tail"], ways["head"] = self.problem.tail[activities], self.problem.head[activities]
        ways["length"], ways["least"] = length, self._least[chosen]
        ways["flexible"], ways["changes"] = self.problem.span[activities] > 0, self._changes[chosen]
        longest = max(length.max(initial=1), self.demand.boardings.duration.max(initial=1))
        return dijkstra.Ways(self._first, ways, self._fold, float(longest) / (dijkstra.BUCKETS // 4))

    def _search(self, network: dijkstra.Ways) -> dijkstra.Found:
        labels = np.empty(len(self.problem.events) + dijkstra.BUCKETS, dijkstra.LABEL)
        routes = np.empty(len(self.demand.origin), dijkstra.ROUTE)
        while True:
            found = dijkstra.Found(routes, np.empty(self._room, np.int64), np.empty(self._room, np.int64))
            if dijkstra.route_pairs(network, self.demand, labels, found):
                return found
            self._room *= 4


def _bundles(problem: Problem, nodes: Nodes, activities: Array) -> Array:
    """Numbers that rise with the tail, and are shared by activities of which only the quickest matters.

    Where repetitions all run alike and all have the same changes, nobody lets the first one go by.
    """
    visit, count = visits(problem, nodes), len(problem.events)
    size, tail, head = np.bincount(visit), problem.tail[activities], problem.head[activities]
    changes = (problem.kind == "change")[activities]
    alike = pd.factorize((visit[tail] * count + visit[head]) * 2 + changes)[0]
    expected = size[visit[tail]] * np.where(changes, size[visit[head]], 1)
    twin = np.empty(len(activities), np.int64)
    twin[alike] = activities
    regular = (np.bincount(alike)[alike] == expected) & (
        problem.lower[twin[alike]] == problem.lower[activities]
    )
    regular &= changes | (size[visit[tail]] == size[visit[head]])
    return tail * count + (visit[head] if regular.all() else head)
