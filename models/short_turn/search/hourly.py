"""What operators do: all-stop, full-length services at the best even headway for each hour of the clock."""

import math
from typing import NamedTuple

import numpy as np

from transitplan.models.common.cooling import between
from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.problem import Problem, Schedule, trip_minutes
from transitplan.models.short_turn.search.annealer import stakes_of
from transitplan.models.short_turn.search.prices import DEAR
from transitplan.models.short_turn.search.rhythm import shortest_headway
from transitplan.models.short_turn.simulation.simulator import Runs, Score, Scored, Simulator
from transitplan.models.solver.program import Floats

TRIALS_AN_HOUR = 80
STAGES = (0.15, 0.4, 1)  # of the trials; after each, the worst way of counting the hours drops out
FIRST_STRIDE, LAST_STRIDE = 0.2, 0.01  # by which a headway changes, as a share of it


class Hourly(NamedTuple):
    headways: Floats
    phases: Floats  # by direction: when its first service leaves


def best_hourly_service(
    problem: Problem, opens: float, even: Schedule, deadline: Deadline, *, by_the_clock: bool = False
) -> Schedule:
    """Never worse than the `even` service. So that it is fair, no time limit cuts it short.

    Unless `by_the_clock` at both terminals, the hours may be those of one, and the trains just come back.
    """
    simulator, lags = Simulator(problem), trip_minutes(problem) + problem.least_turn
    constant = Scored(simulator.run(even).objective, even)
    starts = [np.array([each.start for each in even if each.direction == way]) for way in (0, 1)]
    if min(map(len, starts)) < 2 or (opens + problem.window - 1) // 60 == opens // 60:
        return even
    price = DEAR * stakes_of(problem, constant).per_train_minute
    choices = [(0.0, 0.0)] if by_the_clock else [(0.0, 0.0), (0.0, lags[0]), (lags[1], 0.0)]
    descents = [_Descent(simulator, opens, starts, shifts, price) for shifts in choices]
    for remaining, progress in zip((3, 2, 1), STAGES, strict=True):
        descents = sorted(descents, key=lambda descent: descent.worth)[:remaining]
        for descent in descents:
            descent.go_on(progress, deadline)
    if descents[0].least_objective >= constant.objective:
        return even
    descents[0].run(descents[0].best)
    return simulator.schedule()


class _Descent:
    """Tries random changes, ever smaller, and keeps those that gain. A broken rule has a price."""

    def __init__(
        self,
        simulator: Simulator,
        opens: float,
        starts: list[Floats],
        shifts: tuple[float, float],
        price: float,
    ) -> None:
        """`shifts` say for each direction how much later than by the clock its hours change."""
        self._simulator, self._problem, self._shifts, self._price = (
            simulator,
            simulator.problem,
            shifts,
            price,
        )
        self._until = [max(each[-2], self._problem.window) for each in starts]
        first = (opens + min(each[0] for each in starts)) // 60 * 60 - opens
        self._hours, self._random = np.arange(first, self._problem.window, 60), np.random.default_rng(0)
        headways = np.full(len(self._hours), starts[0][1] - starts[0][0])
        self.best = self._current = Hourly(headways, np.array([each[0] for each in starts]))
        self.worth, self.least_objective, self._done = math.inf, math.inf, 0

    def go_on(self, progress: float, deadline: Deadline) -> None:
        trials = TRIALS_AN_HOUR * len(self._hours)
        while self._done < progress * trials and not deadline.interrupted:
            stride = between(FIRST_STRIDE, LAST_STRIDE, self._done / trials)
            varied = self._vary(self._current, stride) if self._done else self._current
            score, self._done = self.run(varied), self._done + 1
            if (worth := score.cost + self._price * score.violation) < self.worth:
                self._current, self.worth = varied, worth
            if score.objective < self.least_objective:
                self.best, self.least_objective = varied, score.objective

    def run(self, hourly: Hourly) -> Score:
        return self._simulator.run_plain([self._runs(hourly, way) for way in (0, 1)])

    def _vary(self, hourly: Hourly, stride: float) -> Hourly:
        """Trains that one hour gains are mostly taken from the hours beside it, since the fleet is in use."""
        random, problem = self._random, self._problem
        change, choice = stride * random.normal(), random.random()
        if choice < 0.15:
            moved = np.array([[1, 0], [0, 1], [1, 1]][random.integers(3)])
            return hourly._replace(phases=hourly.phases + 3 * change * hourly.headways.min() * moved)
        rates, hour = 1 / hourly.headways, random.integers(len(self._hours))
        gained = change * rates[hour]
        rates[hour] += gained
        if choice > 0.35:
            for side, share in enumerate(random.choice(np.array([[1, 0], [0, 1], [1, 1], [0.5, 0.5]]))):
                if 0 <= (beside := hour + (2 * side - 1) * random.choice([1, 1, 2])) < len(rates):
                    rates[beside] -= gained * share
        least = shortest_headway(problem) * problem.step
        return hourly._replace(headways=1 / rates.clip(1 / problem.longest_headway, 1 / least))

    def _runs(self, hourly: Hourly, way: int) -> Runs:
        """A gap that spans the turn of an hour takes its share of each hour's headway."""
        problem = self._problem
        edges = np.r_[self._hours[0] - 1440, self._hours[1:] + self._shifts[way], self._hours[-1] + 2880]
        trains = np.r_[0, np.cumsum(np.diff(edges) / hourly.headways)]
        phase, first, last = np.interp(
            [hourly.phases[way], -trip_minutes(problem)[way], self._until[way]], edges, trains
        )
        numbers = phase + np.arange(math.floor(first - phase) + 1, math.floor(last - phase) + 2)
        times = np.round(np.interp(numbers, trains, edges) / problem.step) * problem.step
        return Runs(times, np.zeros(len(times), np.int64), np.full(len(times), problem.stops - 1))
