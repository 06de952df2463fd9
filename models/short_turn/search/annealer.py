"""One thread's annealing: from hot and lenient to cold and strict."""

import math

import numpy as np

from transitplan.models.common.cooling import between, progress_of
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import new_dice
from transitplan.models.short_turn.problem import Problem, Schedule
from transitplan.models.short_turn.search.annealing import anneal
from transitplan.models.short_turn.simulation.plan import new_plan, unload
from transitplan.models.short_turn.simulation.simulator import Scored, Simulator

PAIRS_PER_SLICE = 400_000  # a trial takes time by the pairs of stops; a slice, some hundredths of a second
HOT, COLD = 0.015, 0.0002  # shares of the waiting for each service
CHEAP, DEAR = 3.0, 40.0  # multiples of the waiting for each train-minute
# What a hold, skip or service must save to be kept: a share of the temperature, and of the waiting for each
# service.
CLUTTER_PER_DEGREE, LEAST_CLUTTER_PRICE = 0.3, 2 * COLD


def train_minute_value(problem: Problem, waiting: float) -> float:
    """Waiting falls about as the fleet grows, so this is what a minute more of one train would save."""
    return waiting / (problem.fleet * (problem.window + problem.nominal.max()))


class Annealer:
    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self.simulator, self.random = Simulator(problem), random
        self.simulator.packed["dice"] = new_dice(int(random.integers(2**62)))
        self.best_plan, self.best_platform = new_plan(), np.empty_like(self.simulator.store.platform)

    def cool(
        self, start: Schedule, scale: Scored, trials: float, deadline: Deadline, heat: float = 1
    ) -> Scored:
        """The best schedule met while cooling over so many trials, or over the time left if that ends first.

        `scale` is any good schedule. More `heat` starts hotter and more lenient.
        """
        simulator = self.simulator
        simulator.run(start)
        plans = simulator.plan, simulator.plan.copy(), self.best_plan
        per_service = scale.objective / len(scale.schedule)
        per_train_minute = train_minute_value(simulator.problem, scale.objective)
        chunk = int(min(PAIRS_PER_SLICE / (simulator.problem.stops + 5) ** 2, trials / 50)) + 1
        record, seconds, done, progress = -1.0, deadline.remaining, 0, 0.0
        while progress < 1 and not deadline():
            temperature = per_service * between(HOT * heat, COLD, progress)
            price = per_train_minute * between(CHEAP / heat, DEAR, progress)
            clutter_price = CLUTTER_PER_DEGREE * temperature + LEAST_CLUTTER_PRICE * per_service
            record = anneal(
                simulator.packed,
                plans,
                simulator.store,
                self.best_platform,
                chunk,
                (temperature, price, clutter_price),
                record,
            )
            done += chunk
            progress = progress_of(done, trials, deadline.remaining, seconds)
        if record < 0:
            return Scored(math.inf, start)
        return Scored(simulator.without_trains - record, unload(self.best_plan, self.best_platform))
