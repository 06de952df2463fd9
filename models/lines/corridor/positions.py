"""A problem on a corridor, by position along it."""

import numpy as np

from transitplan.models.lines.network import Ints
from transitplan.models.lines.passengers.journeys import Journeys
from transitplan.models.lines.problem import Problem
from transitplan.models.solver.program import Floats


class Corridor:
    """Stops are numbered along the corridor, and a line runs from `first` to `last`."""

    def __init__(self, problem: Problem) -> None:
        order, calls = problem.network.corridor, problem.pool.calls
        assert order is not None
        self.problem, self.size = problem, len(order)
        place = np.zeros(problem.network.node_count, np.int64)
        place[order] = np.arange(len(order))
        ends = place[np.array([(line.stops[0], line.stops[-1]) for line in problem.pool.lines])]
        self.first, self.last = np.sort(ends).T
        forward_run = calls.start[:-1] + (ends[:, 0] > ends[:, 1]) * np.diff(calls.start) // 2
        self._call_at_zero = forward_run - self.first
        self.pairs = (place[problem.demand.origin], place[problem.demand.destination])
        self.demand = self.by_pair(problem.demand.passengers)

    def by_pair(self, values: Floats) -> Floats:
        matrix = np.zeros((self.size, self.size))
        matrix[self.pairs] = values
        return matrix

    def with_one_transfer(self, pairs: Ints, lines: Ints, stops: Ints) -> Journeys:
        """All journeys of these pairs that change between two of these lines at one of these stops."""
        origin, destination = (ends[pairs, None, None] for ends in self.pairs)
        first, last, change = self.first[lines], self.last[lines], stops[:, None]
        to_there = (first <= origin) & (origin < change) & (change <= last)
        from_there = (first <= change) & (change < destination) & (destination <= last)
        different = ~np.eye(len(lines), dtype=bool)
        pair, stop, *ridden = np.nonzero(to_there[..., None] & from_there[..., None, :] & different)
        offset, pair, stop = self._call_at_zero[lines[np.column_stack(ridden)]], pairs[pair], stops[stop]
        board = offset + np.column_stack([self.pairs[0][pair], stop])
        alight = offset + np.column_stack([stop, self.pairs[1][pair]])
        return Journeys(
            pair, np.zeros(len(pair)), np.arange(len(pair)).repeat(2), board.ravel(), alight.ravel()
        )
