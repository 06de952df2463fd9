"""The vehicles that a timetable needs, as the search counts and prices them."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from transitplan.models.timetable.graph.arcs import arc_keys
from transitplan.models.timetable.graph.nodes import Nodes, folds
from transitplan.models.timetable.problem import Array, Problem, group_numbers


class Fleet:
    """Turnarounds that close cycles let lines share vehicles. Without them only time in service counts."""

    def __init__(self, problem: Problem, nodes: Nodes, limit: int) -> None:
        self._problem, self._nodes, self.limit = problem, nodes, limit
        busy, turns = problem.kind.isin(["drive", "wait", "turnaround"]), problem.kind == "turnaround"
        if not np.array_equal(np.sort(problem.tail[busy]), np.sort(problem.head[busy])):
            busy &= ~turns
        self.activities, self._turning = np.flatnonzero(busy), turns[busy]
        tail, head = problem.tail[busy], problem.head[busy]
        line, names = pd.factorize(problem.events["line_id"])
        joins = sparse.coo_array((np.ones(len(tail)), (line[tail], line[head])), (len(names), len(names)))
        self.group = connected_components(joins, directed=False)[1][line[tail]]

        # At a terminal, a vehicle may take any repetition of its next trip.
        place = group_numbers(problem.events[["line_id", "direction", "stop_id"]])
        self._terminal = pd.factorize((place[tail] * len(place) + place[head])[self._turning])[0]
        fold = folds(problem, nodes)
        self.fold = np.where(self._turning & (fold[tail] == fold[head]), fold[tail], 1)
        self.keys = arc_keys(problem, nodes, self.activities, self.fold)

    @property
    def folds_are_exact(self) -> bool:
        """Where repetitions are uneven, slack by `fold` misses some of the swaps that save a vehicle."""
        return bool((np.bincount(self._terminal)[self._terminal] == self.fold[self._turning]).all())

    @property
    def least(self) -> int:
        return self._count(0)

    def excess(self, times: Array) -> int:
        event_times = self._nodes.event_times(times)
        slack = self._problem.slack(event_times, self.activities)
        slack[self._turning] = self._standing(event_times)
        return max(0, self._count(slack) - self.limit)

    def _standing(self, event_times: Array) -> Array:
        """Turnaround slack that adds up, at each terminal, to that of first in, first out."""
        problem, turns = self._problem, self.activities[self._turning]
        ready = (event_times[problem.tail[turns]] + problem.lower[turns]) % problem.period
        leaves, terminal = event_times[problem.head[turns]], np.tile(self._terminal, 2)
        order = np.lexsort((np.r_[ready, leaves], terminal))
        standing_at_start = np.zeros(len(turns), np.int64)
        np.maximum.at(standing_at_start, terminal[order], np.cumsum(np.repeat([-1, 1], len(turns))[order]))
        slack, one_turn = leaves - ready, np.unique(self._terminal, return_index=True)[1]
        slack[one_turn] += problem.period * standing_at_start[: len(one_turn)]
        return slack

    def _count(self, slack: Array | int) -> int:
        durations = np.bincount(self.group, self._problem.lower[self.activities] + slack)
        return int(np.ceil(durations / self._problem.period).sum())
