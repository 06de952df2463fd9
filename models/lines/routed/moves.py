"""Random changes to a line plan."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from scipy import sparse

from transitplan.models.lines.network import Ints, row_of
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.routed.router import Routing
from transitplan.models.solver.program import Floats

SIMILAR_LINES = 20
CONTENDERS = 8
SHARES = {"exchange": 7, "cut": 3, "shift": 3, "merge": 3, "open": 4}
KINDS, WEIGHTS = list(SHARES), np.array(list(SHARES.values()), float)
OPENED_IN_EXCHANGE = 0.6  # the share of opened lines that take their trips from a similar one


class Moves:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.random = problem, np.random.default_rng(problem.settings.search.seed)
        self.links_of = problem.pool.passes.T.tocsr()
        self.link_count = self.links_of.sum(axis=1)
        rides = problem.rides
        shape = (len(problem.pool), len(problem.demand.origin))
        self.pairs_of = sparse.csr_array((np.ones(len(rides.pair), bool), rides.pair, rides.start), shape)
        self.lines_of = self.pairs_of.T.tocsr()
        self.similar = cache(self._similar)

    def vary(self, routing: Routing) -> Ints:
        trips, running = routing.trips.copy(), np.flatnonzero(routing.trips)
        if not len(running):
            return self.mend(routing)
        line, other = self._any(running), self._any(running)
        match KINDS[self._draw(WEIGHTS)]:
            case "exchange":
                self._add(trips, self._any(self.similar(line)), self._cut(trips, line))
            case "cut":
                self._cut(trips, line)
            case "shift":
                self._add(trips, other, self._cut(trips, line))
            case "merge":
                count, trips[[line, other]] = max(trips[line], trips[other]), 0
                self._add(trips, self._any(self._like(line, other)), count)
            case "open":
                self._open_for(
                    trips, routing.transferring, replacing=self.random.random() < OPENED_IN_EXCHANGE
                )
        trips[self.problem.kept & (trips == 0)] = self.problem.frequencies[0]
        return trips

    def mend(self, routing: Routing) -> Ints:
        """Add a line for passengers who are left behind, a link below its minimum, or a stop without one."""
        trips, passes = routing.trips.copy(), self.problem.pool.passes
        lacking = self.problem.min_trips - passes @ trips
        if routing.stranded.any():
            self._open_for(trips, routing.stranded, replacing=False)
        elif lacking.max() > 0:
            link = self._draw(lacking.clip(0))
            self._add(trips, self._any(row_of(passes, link)), lacking[link])
        elif len(unmet := self.problem.covers.unmet(trips)):
            self._add(trips, self._any(row_of(self.problem.covers.lines, self._any(unmet))), 1)
        return trips

    def _open_for(self, trips: Ints, passengers: Floats, *, replacing: bool) -> None:
        """Of a few lines that serve one of these passengers, the one that serves most of them."""
        if not passengers.any():
            return
        pair = self._draw(passengers)
        serving = row_of(self.lines_of, pair)
        if not len(serving):
            calls, (origin, destination, _) = self.problem.pool.calls, self.problem.demand
            at_an_end = calls.stop == self._any((origin[pair], destination[pair]))
            serving = calls.line[at_an_end] if at_an_end.any() else calls.line
        contenders = [self._any(serving) for _ in range(1 + self.random.integers(CONTENDERS))]
        served, line = max((passengers[row_of(self.pairs_of, line)].sum(), line) for line in contenders)
        count = max(1, round(self.random.random() * served / self.problem.pool.capacity[line] / 2))
        if replacing:
            running = np.flatnonzero(trips)
            rival = running[self._draw(self._likeness(line)[running] ** 2 + 1e-9)]
            count = self._cut(trips, rival)
        self._add(trips, line, count)

    def _cut(self, trips: Ints, line: int) -> int:
        """Take all of a line's trips, one, or some. How many were taken."""
        count = self._any((trips[line], trips[line], 1, 1 + int(self.random.integers(trips[line]))))
        choices = np.append(0, self.problem.frequencies)
        before, trips[line] = trips[line], choices[choices <= trips[line] - count][-1]
        return int(before - trips[line])

    def _add(self, trips: Ints, line: int, count: int) -> None:
        trips[line] = self.problem.allowed_trips(trips[line] + count)

    def _any(self, options: Sequence[int] | Ints) -> int:
        """Several times quicker than the generator's own `choice`."""
        return int(options[int(self.random.random() * len(options))])

    def _draw(self, weights: Floats) -> int:
        totals = np.cumsum(weights)
        return int(np.searchsorted(totals, self.random.random() * totals[-1], side="right"))

    def _similar(self, line: int) -> Ints:
        return self._like(line)

    def _like(self, *lines: int) -> Ints:
        unlikeness = -self._likeness(*lines)
        unlikeness[list(lines)] = 1
        count = min(SIMILAR_LINES, len(unlikeness))
        return np.argpartition(unlikeness, count - 1)[:count]

    def _likeness(self, *lines: int) -> Floats:
        """The share of links that each line has in common with these lines together."""
        used = np.zeros(self.links_of.shape[1])
        for line in lines:
            used[row_of(self.links_of, line)] = 1
        common = self.links_of @ used
        return common / (self.link_count + used.sum() - common)
