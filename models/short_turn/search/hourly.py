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
from transitplan.models.short_turn.simulation.simulator import Runs, Scored, Simulator
from transitplan.models.solver.program import Floats

TRIALS_AN_HOUR = 100
FIRST_STRIDE, LAST_STRIDE = 0.2, 0.01  # by which a headway changes, as a share of it


class Hourly(NamedTuple):
    """The hours are those of one terminal, or of each. In the first case trains just come back."""

    headways: Floats
    phases: Floats  # by direction: when its first service leaves
    shifts: Floats  # by direction: how much later than by the clock its hours change


def best_hourly_service(problem: Problem, opens: float, even: Schedule, deadline: Deadline) -> Schedule:
    """Never worse than the `even` service. So that it is fair, no time limit cuts it short."""
    simulator = Simulator(problem)
    best = Scored(simulator.run(even).objective, even)
    starts = [np.array([each.start for each in even if each.direction == way]) for way in (0, 1)]
    if min(map(len, starts)) < 2 or (opens + problem.window - 1) // 60 == opens // 60:
        return even
    search = _Search(simulator, opens, starts, DEAR * stakes_of(problem, best).per_train_minute)
    hours, headway = len(search.hours), starts[0][1] - starts[0][0]
    lags = trip_minutes(problem) + problem.least_turn
    for shifts in ([0, 0], [0, lags[0]], [lags[1], 0]):
        first = Hourly(np.full(hours, headway), np.array([each[0] for each in starts]), np.array(shifts))
        best = min(
            best, search.descend(first, TRIALS_AN_HOUR * hours, deadline), key=lambda each: each.objective
        )
    return best.schedule


class _Search:
    def __init__(self, simulator: Simulator, opens: float, starts: list[Floats], price: float) -> None:
        self._simulator, self._problem, self._price = simulator, simulator.problem, price
        self._until = [max(each[-2], self._problem.window) for each in starts]
        first = (opens + min(each[0] for each in starts)) // 60 * 60 - opens
        self.hours, self._random = np.arange(first, self._problem.window, 60), np.random.default_rng(0)

    def descend(self, current: Hourly, trials: int, deadline: Deadline) -> Scored:
        best, worth = Scored(math.inf, []), math.inf
        for trial in range(trials):
            if deadline.interrupted:
                break
            varied = (
                self._vary(current, between(FIRST_STRIDE, LAST_STRIDE, trial / trials)) if trial else current
            )
            score = self._simulator.run_plain([self._runs(varied, way) for way in (0, 1)])
            if (new_worth := score.cost + self._price * score.violation) < worth:
                current, worth = varied, new_worth
            if score.objective < best.objective:
                best = Scored(score.objective, self._simulator.schedule())
        return best

    def _vary(self, hourly: Hourly, stride: float) -> Hourly:
        """Trains that one hour gains are mostly taken from the hours beside it, since the fleet is in use."""
        random, problem = self._random, self._problem
        change, choice = stride * random.normal(), random.random()
        if choice < 0.15:
            moved = np.array([[1, 0], [0, 1], [1, 1]][random.integers(3)])
            return hourly._replace(phases=hourly.phases + 3 * change * hourly.headways.min() * moved)
        rates, hour = 1 / hourly.headways, random.integers(len(self.hours))
        gained = change * rates[hour]
        rates[hour] += gained
        if choice > 0.35:
            for side, share in enumerate(random.choice([[1, 0], [0, 1], [1, 1], [0.5, 0.5]])):
                if 0 <= (beside := hour + (2 * side - 1) * random.choice([1, 1, 2])) < len(rates):
                    rates[beside] -= gained * share
        least = shortest_headway(problem) * problem.step
        return hourly._replace(headways=1 / rates.clip(1 / problem.longest_headway, 1 / least))

    def _runs(self, hourly: Hourly, way: int) -> Runs:
        """A gap that spans the turn of an hour takes its share of each hour's headway."""
        problem = self._problem
        edges = np.r_[self.hours[0] - 1440, self.hours[1:] + hourly.shifts[way], self.hours[-1] + 2880]
        trains = np.r_[0, np.cumsum(np.diff(edges) / hourly.headways)]
        phase, first, last = np.interp(
            [hourly.phases[way], -trip_minutes(problem)[way], self._until[way]], edges, trains
        )
        numbers = phase + np.arange(math.floor(first - phase) + 1, math.floor(last - phase) + 2)
        times = np.round(np.interp(numbers, trains, edges) / problem.step) * problem.step
        return Runs(times, np.zeros(len(times), np.int64), np.full(len(times), problem.stops - 1))
