"""The search: a short cooling from each start, then ever longer ones from the best."""

import math
import time
from collections.abc import Callable
from itertools import chain

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.threads import on_threads
from transitplan.models.short_turn.problem import TOLERANCE, Problem, Schedule
from transitplan.models.short_turn.search.annealer import Annealer, train_minute_value
from transitplan.models.short_turn.search.mixes import best_mixes
from transitplan.models.short_turn.simulation.simulator import Scored
from transitplan.schemas.settings.general import SearchSettings

MIXES_SHARE, FIRST_ROUND_SHARE = 0.08, 0.25  # the most of the time for finding starts, and for trying them
# Trials for each stop of each service: in the first coolings, the longest, and in vain before giving up.
FIRST_TRIALS, MOST_TRIALS, PATIENCE = 50, 500, 10_000
GAIN = 1e-4


class Search:
    """Keeps the best schedule reached from each start, the best of them first."""

    def __init__(self, problem: Problem, settings: SearchSettings, report: Callable[[float], None]) -> None:
        self.random, self.report = np.random.default_rng(settings.seed), report
        self.annealers = [Annealer(problem, random) for random in self.random.spawn(settings.thread_count)]
        self.leads: list[Scored] = []

    def improve(self, starts: list[Schedule], deadline: Deadline) -> Schedule:
        """Never worse than any of the `starts` that keeps the rules, as the first must."""
        self._take(starts)
        simulator, best = self.annealers[0].simulator, self.leads[0]
        if best.objective > TOLERANCE:
            price = 3 * train_minute_value(simulator.problem, best.objective)
            self._take(
                best_mixes(simulator, price, self.random, deadline.within(MIXES_SHARE * deadline.remaining))
            )
            self._race(len(best.schedule) * simulator.problem.stops, deadline)
        return self.leads[0].schedule

    def _take(self, starts: list[Schedule]) -> None:
        simulator = self.annealers[0].simulator
        self.leads += [Scored(simulator.run(start).objective, simulator.schedule()) for start in starts]
        self.leads.sort(key=lambda lead: lead.objective)

    def _race(self, size: int, deadline: Deadline) -> None:
        everyone = list(range(len(self.leads)))
        pace = self._round(
            everyone, FIRST_TRIALS * size, deadline.within(FIRST_ROUND_SHARE * deadline.remaining)
        )
        trials, idle_trials = FIRST_TRIALS * size, 0
        while idle_trials < PATIENCE * size and not deadline():
            trials, before = min(3 * trials, MOST_TRIALS * size), self.leads[0].objective
            if deadline.remaining < 4 * trials / pace:
                self._round([0] * len(self.annealers), math.inf, deadline)
                return
            chosen = [
                self.random.choice(everyone) if self.random.random() < 0.4 else 0 for _ in self.annealers
            ]
            pace = self._round(chosen, trials, deadline, vary=True)
            gained = self.leads[0].objective < before * (1 - GAIN)
            idle_trials = 0 if gained else idle_trials + trials * len(chosen)

    def _round(self, chosen: list[int], trials: float, deadline: Deadline, *, vary: bool = False) -> float:
        """Cool from each chosen lead. The trials that one thread makes in a second."""
        began, scale, threads = time.perf_counter(), self.leads[0], len(self.annealers)

        def work(thread: int) -> list[tuple[int, Scored]]:
            annealer, own, found = self.annealers[thread], chosen[thread::threads], []
            for done, lead in enumerate(own):
                heat = 3 ** annealer.random.uniform(-1, 1) if vary else 1
                share = deadline.within(deadline.remaining / (len(own) - done))
                found.append((lead, annealer.cool(self.leads[lead].schedule, scale, trials, share, heat)))
            return found

        for lead, found in chain.from_iterable(on_threads(work, range(threads), threads)):
            self.leads[lead] = min(self.leads[lead], found, key=lambda each: each.objective)
        self.leads.sort(key=lambda lead: lead.objective)
        self.report(self.leads[0].objective)
        return trials * math.ceil(len(chosen) / threads) / (time.perf_counter() - began)
