"""The vehicles that a timetable needs, as the search counts and prices them."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from transitplan.models.timetable.graph import arc_keys
from transitplan.models.timetable.nodes import Nodes, folds
from transitplan.models.timetable.problem import Array, Problem, group_numbers


class Fleet:
    """Turnarounds that close cycles let lines share vehicles. Without them only time in service counts."""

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
        fold, turning = folds(problem, nodes), (problem.kind == "turnaround")[busy]
        # A vehicle may take any repetition of its next trip.
        self.fold = np.where(turning & (fold[tail] == fold[head]), fold[tail], 1)
        self.keys = arc_keys(problem, nodes, self.activities, self.fold)
        terminal = group_numbers(problem.events.loc[tail[turning], ["line_id", "direction", "stop_id"]])
        # Where repetitions are uneven, swapping trips might save a vehicle that is counted here.
        self.is_exact = bool((np.bincount(terminal)[terminal] == self.fold[turning]).all())

    @property
    def least(self) -> int:
        return self._count(0)

    def excess(self, times: Array) -> int:
        slack = self._problem.slack(self._nodes.event_times(times), self.activities)
        return max(0, self._count(slack % (self._problem.period // self.fold)) - self.limit)

    def _count(self, slack: Array | int) -> int:
        durations = np.bincount(self.group, self._problem.lower[self.activities] + slack)
        return int(np.ceil(durations / self._problem.period).sum())
