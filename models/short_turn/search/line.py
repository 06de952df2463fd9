"""The search on one line: from the given starts, and from regular mixes of long and short services."""

from collections.abc import Callable

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.problem import TOLERANCE, Problem, Schedule
from transitplan.models.short_turn.search.annealer import Annealer, stakes_of
from transitplan.models.short_turn.search.mixes import best_mixes
from transitplan.models.short_turn.search.rounds import Race
from transitplan.models.short_turn.simulation.simulator import Scored, objective_of
from transitplan.schemas.settings.general import SearchSettings

MIXES_SHARE = 0.08  # of the time, at most


def improve(
    problem: Problem,
    starts: list[Schedule],
    settings: SearchSettings,
    deadline: Deadline,
    report: Callable[[float], None],
) -> Schedule:
    """Never worse than any of the `starts` that keeps the rules, as the first must."""
    random = np.random.default_rng(settings.seed)
    annealers = [Annealer(problem, own) for own in random.spawn(settings.thread_count)]
    simulator = annealers[0].simulator

    def scored(schedules: list[Schedule]) -> list[Scored]:
        return [Scored(simulator.run(each).objective, simulator.schedule()) for each in schedules]

    leads = scored(starts)
    if (best := min(leads, key=objective_of)).objective <= TOLERANCE:
        return best.schedule
    stakes, sampling = stakes_of(problem, best), deadline.within(MIXES_SHARE * deadline.remaining)
    leads += scored(best_mixes(simulator, 3 * stakes.per_train_minute, random, sampling))
    race = Race(annealers, leads, stakes, report)
    race.run(len(best.schedule) * problem.stops, deadline)
    return race.leads[0].schedule
