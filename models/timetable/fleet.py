"""The vehicles that a timetable needs, as the search counts and prices them."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from transitplan.models.timetable.graph import arc_keys
from transitplan.models.timetable.nodes import Nodes, folds
from transitplan.models.timetable.problem import Array, Problem, group_numbers


class Fleet:
    """Lines joined by turnarounds share their vehicles. Where those close no cycles, only time in service counts."""

    def __init__(self, problem: Problem, nodes: Nodes, limit: int) -> None:
        self._problem, self._nodes, self.limit = problem, nodes, limit
        busy = problem.kind.isin(["drive", "wait", "turnaround"])
        if not np.array_equal(np.sort(problem.tail[busy]), np.sort(problem.head[busy])):
            busy &= problem.kind != "turnaround"
        self.activities = np.flatnonzero(busy)
        tail, head = problem.tail[busy], problem.head[busy]
        line, names = pd.factorize(problem.events["line_id"])
        joins = sparse.coo_array((np.ones(len(tail)), (line[tail], line[head])), (len(names), len(names)))
        self.group = connected_components(joins, directed=False)[1][line[tail]]
        fold = folds(problem, nodes)
        # A vehicle may take any repetition of its next trip.
        self.fold = np.where((problem.kind == "turnaround")[busy] & (fold[tail] == fold[head]), fold[tail], 1)
        turning = problem.events.loc[
            tail[(problem.kind == "turnaround")[busy]], ["line_id", "direction", "stop_id"]
        ]
        alike = group_numbers(turning)
        # Otherwise the count may be too high, as some vehicles could swap trips.
        self.is_exact = bool(
            (np.bincount(alike)[alike] == self.fold[(problem.kind == "turnaround")[busy]]).all()
        )
        self.keys = arc_keys(problem, nodes, self.activities, self.fold)

    @property
    def least(self) -> int:
        return self._count(0)

    def excess(self, times: Array) -> int:
        slack = self._problem.slack(self._nodes.event_times(times), self.activities)
        return max(0, self._count(slack % (self._problem.period // self.fold)) - self.limit)

    def _count(self, slack: Array | int) -> int:
        durations = np.bincount(self.group, self._problem.lower[self.activities] + slack)
        return int(np.ceil(durations / self._problem.period).sum())
