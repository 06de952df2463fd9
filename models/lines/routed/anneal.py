"""Simulated annealing over lines and frequencies, with all passengers routed anew for every change."""

import time

import numpy as np

from transitplan.models.common.cooling import between, progress_of
from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.cover.greedy import greedy_cover
from transitplan.models.lines.network import TOLERANCE, Ints, row_of
from transitplan.models.lines.plan import Plan
from transitplan.models.lines.routed.moves import Moves
from transitplan.models.lines.routed.router import Router, Routing

# Temperatures, as shares of the objective for each running line.
HOT, COLD = 0.05, 0.002
STEPS_PER_CANDIDATE = 40
FRUITLESS_ROUNDS = 2
MENDS = 2
ROUTINGS_TO_FINISH = 3
TIE_BREAK = 1e-4


class Annealer:
    def __init__(self, router: Router, start: Ints, deadline: Deadline) -> None:
        self.problem, self.router, self.moves = router.problem, router, Moves(router.problem)
        self.best_offer, self.best = start, router.route(start)
        self._complete(start, self.best, deadline)

    def run(self, deadline: Deadline) -> Plan | None:
        """Cool from the best plan again and again, until time is up or it no longer helps."""
        fruitless, started = 0, time.monotonic()
        self._try(self.best.trips, deadline)
        deadline = deadline.within(deadline.remaining - ROUTINGS_TO_FINISH * (time.monotonic() - started))
        while fruitless < FRUITLESS_ROUNDS and not deadline():
            before = self._rank(self.best)
            self._cool(deadline)
            fruitless = 0 if self._rank(self.best) < before else fruitless + 1
        return self.plan()

    def consider(self, offer: Ints, deadline: Deadline) -> None:
        """Another start, which is taken if it is better."""
        if not deadline():
            self._complete(offer, self._try(offer, deadline), deadline)

    def plan(self) -> Plan | None:
        return self.router.plan(self.best_offer)

    def _cool(self, deadline: Deadline) -> None:
        current, seconds = self.best, deadline.remaining
        scale = self._rank(current)[1] / max(int(np.count_nonzero(current.trips)), 1)
        steps = STEPS_PER_CANDIDATE * len(self.problem.pool)
        for step in range(steps):
            if deadline():
                return
            temperature = scale * between(HOT, COLD, progress_of(step, steps, deadline.remaining, seconds))
            excess, score = self._rank(current)
            acceptable = (excess, score + temperature * self.moves.random.exponential())
            routing = self._try(self.moves.vary(current), deadline)
            for _ in range(MENDS):
                if routing.excess and self._rank(routing)[1] < acceptable[1] + scale * (excess > 0):
                    routing = self._try(self.moves.mend(routing), deadline)
            if self._rank(routing) <= acceptable:
                current = routing

    def _try(self, offer: Ints, deadline: Deadline) -> Routing:
        routing = self.router.route(offer)
        if self._rank(routing) < self._rank(self.best):
            self.best, self.best_offer = routing, offer
            if not routing.excess:
                deadline.report(routing.objective)
        return routing

    def _rank(self, routing: Routing) -> tuple[float, float]:
        """Among equal plans, prefer fewer lines and trips."""
        size = np.count_nonzero(routing.trips) + routing.trips.sum() / self.problem.frequencies[-1]
        return round(routing.excess, 9), routing.objective + TIE_BREAK * size

    def _complete(self, offer: Ints, routing: Routing, deadline: Deadline) -> None:
        """Add lines until nobody is left behind, as far as there are any that may help."""
        problem = self.problem
        while routing.stranded.any() and not deadline():
            before = np.maximum(offer, routing.trips)
            offer = self._with_direct_lines(routing, before.copy()) if problem.max_rides <= 2 else before
            if np.array_equal(offer, before):
                loads = problem.pool.places(before) + routing.stranded @ problem.paths.links
                offer = greedy_cover(problem, loads, before)
            if np.array_equal(offer, before):
                return
            routing = self._try(offer, deadline)

    def _with_direct_lines(self, routing: Routing, trips: Ints) -> Ints:
        pool, left, pairs_of = self.problem.pool, routing.stranded.copy(), self.moves.pairs_of
        while (served := (pairs_of @ left) * (trips == 0)).any():
            count = self.problem.allowed_trips(np.maximum(served / pool.capacity, 1))
            line = int(np.argmax(served / (pool.fixed_cost + pool.trip_cost * count + TOLERANCE)))
            trips[line] = count[line]
            left[row_of(pairs_of, line)] = 0
        return trips
