"""One thread's annealing of a line."""

import math

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import new_dice
from transitplan.models.short_turn.problem import TOLERANCE, Problem, Schedule, unavoidable_cost
from transitplan.models.short_turn.search.annealing import anneal
from transitplan.models.short_turn.search.prices import Stakes, slices
from transitplan.models.short_turn.simulation.plan import new_plan, unload
from transitplan.models.short_turn.simulation.simulator import Scored, Simulator

PAIRS_PER_SLICE = 400_000  # a trial takes time by the pairs of stops; a slice, some hundredths of a second


def stakes_of(problem: Problem, good: Scored) -> Stakes:
    waiting = max(good.objective - unavoidable_cost(problem), TOLERANCE)
    train_minutes = problem.fleet * (problem.window + problem.nominal.max())
    return Stakes(waiting / len(good.schedule), waiting / train_minutes)


class Annealer:
    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self.simulator, self.random = Simulator(problem), random
        self.simulator.packed["dice"] = new_dice(int(random.integers(2**62)))
        self.best_plan, self.best_platform = new_plan(), np.empty_like(self.simulator.store.platform)

    def cool(
        self, start: Schedule, stakes: Stakes, trials: float, deadline: Deadline, heat: float = 1
    ) -> Scored:
        """The best schedule met while cooling over so many trials, or the time left if that ends first."""
        simulator = self.simulator
        simulator.run(start)
        plans = simulator.plan, simulator.plan.copy(), self.best_plan
        record = -math.inf
        for count, progress in slices(trials, PAIRS_PER_SLICE / (simulator.problem.stops + 5) ** 2, deadline):
            prices = stakes.prices(progress, heat)
            record = anneal(
                simulator.packed, plans, simulator.store, self.best_platform, count, prices, record
            )
        if record == -math.inf:
            return Scored(math.inf, start)
        return Scored(simulator.without_trains - record, unload(self.best_plan, self.best_platform))
