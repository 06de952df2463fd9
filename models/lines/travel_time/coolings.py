"""The coolings of one search. Each freezes into one pattern of frequencies, and a longer one into no better.

So a small network gets several. Routes that share a corridor or a hub do best at frequencies that divide each
other, which changes of one route at a time seldom reach. Some coolings therefore keep all routes to a pulse.
"""

import time
from dataclasses import replace
from itertools import cycle

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.annealing import Annealing, Cooling
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import Plan, Prices
from transitplan.models.lines.travel_time.fitting import Fitter
from transitplan.models.lines.travel_time.itineraries import PlannedRoute
from transitplan.models.lines.travel_time.judge import Judge
from transitplan.models.lines.travel_time.moves import Mover
from transitplan.models.lines.travel_time.problem import Problem

# Temperatures, as shares of the passengers' time over the number of runs.
HOT, COLD = 0.022, 0.002
MILD_HEAT = 0.5  # of a cooling that goes on from the best plan
# A small problem ends after this many moves times the square of its stops and runs.
MOVES, FEWEST_MOVES = 8, 100
# A cooling has this many moves times the square of the runs, or half as many in a pulse or from the best.
COOLING_MOVES, FEWEST_COOLING_MOVES = 4, 800
# Of a whole cooling: with less left none follows, or only one that goes on from the best plan.
LEAST_LEFT, LAST_LEFT = 0.25, 0.75
FREE = 1  # as a pulse, it allows any frequency
PULSES = (0.75, 1.5, 1.0, 1.25)  # multiples of the usual frequency
# With fewer, the threads' changes get in each other's way.
RUNS_PER_THREAD = 20


class Coolings:
    def __init__(
        self, problem: Problem, judge: Judge, start: Plan[PlannedRoute], most: Array, rides: int
    ) -> None:
        """`most` has the limit on each of the means, and `rides` is the most on one journey."""
        self._problem, self._judge, self._start, self._most = problem, judge, start, most
        self._runs, settings = max(sum(len(route.runs) for route in start.routes), 2), problem.settings.search
        threads = min(settings.thread_count, 1 + self._runs // RUNS_PER_THREAD)
        self._appraisers = [Appraiser(problem.travellers, rides) for _ in range(threads)]
        self._random, self.best, self.moves = np.random.default_rng(settings.seed), start, 0

    def prices(self) -> Prices:
        return Prices(self._most, self._start.objective, self._runs)

    def run(self, deadline: Deadline, heat: float) -> None:
        problem, start = self._problem, self._start
        places = len(problem.travellers.stop_ids) if len(problem.roads.ends) else len(problem.library) ** 0.5
        most_moves = max(int(MOVES * (places + self._runs) ** 2), FEWEST_MOVES)
        moves = min(max(COOLING_MOVES * self._runs**2, FEWEST_COOLING_MOVES), most_moves)
        began = time.monotonic()
        self._cool(start, heat, moves, deadline)
        seconds, quiet = max(time.monotonic() - began, 1e-3), deadline.within(deadline.remaining, quiet=True)
        for pulse in cycle([*self._pulses() * 2, FREE, None]):
            left = min(deadline.remaining / seconds, (most_moves - self.moves) / moves)
            if deadline() or left < LEAST_LEFT:
                return
            before = self.best
            if pulse is None or left < LAST_LEFT:
                self._cool(self.best, MILD_HEAT * heat, moves // 2, quiet)
            elif pulse == FREE:
                self._cool(start, heat, moves, quiet)
            else:
                self._cool_in_pulse(pulse, heat, moves // 2, quiet)
            if self.best is not before and self.prices().allows(self.best):
                deadline.report(self.best.minutes)

    def _pulses(self) -> list[int]:
        """None where few routes may change, since a pulse changes them all."""
        free = [route for route in self._start.routes if route.itinerary not in self._problem.must_run]
        if len(free) < 2 or self._problem.rules.most_changes is not None:
            return []
        usual = np.median([max(route.trips) for route in free])
        return [pulse for pulse in dict.fromkeys(round(share * usual) for share in PULSES) if pulse > FREE]

    def _cool_in_pulse(self, pulse: int, heat: float, moves: int, deadline: Deadline) -> None:
        problem, appraiser = replace(self._problem, pulse=pulse), self._appraisers[0]
        fitter = Fitter(problem, self._most, appraiser)
        routes = fitter.trimmed(list(map(problem.at_nearest_frequency, problem.start)), deadline)
        routes = fitter.filled(routes, deadline)
        journeys = appraiser.journeys([run for route in routes for run in route.runs])
        judge = self._judge.tolerating(journeys)
        first = judge.plan(routes, journeys, problem.garage.count(routes))
        self._cool(first, heat, moves, deadline, (problem, judge))

    def _cool(
        self,
        first: Plan[PlannedRoute],
        heat: float,
        moves: int,
        deadline: Deadline,
        rules: tuple[Problem, Judge] | None = None,
    ) -> None:
        prices, unit = self.prices(), self._start.objective / self._runs
        cooling = Cooling(max(heat * HOT, COLD) * unit, COLD * unit, moves)
        annealing, rules = Annealing(first, prices, cooling, deadline), rules or (self._problem, self._judge)
        streams = zip(self._appraisers, self._random.spawn(len(self._appraisers)), strict=True)
        found = annealing.run([Mover(*rules, prices, *stream) for stream in streams])
        self.moves += annealing.moves
        if rules[1] is self._judge or not found.breaches:
            self.best = min(self.best, found, key=prices.rank)
