"""The search: a short cooling from each start, then ever longer ones from the best."""

import math
import time
from collections.abc import Callable, Sequence
from itertools import chain
from typing import Protocol

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.threads import on_threads
from transitplan.models.short_turn.problem import Schedule
from transitplan.models.short_turn.search.prices import Stakes
from transitplan.models.short_turn.simulation.simulator import Scored, objective_of

FIRST_ROUND_SHARE = 0.25  # of the time, at most
# Trials for each unit of size: in the first coolings, the longest, and in vain before giving up.
FIRST_TRIALS, MOST_TRIALS, PATIENCE = 50, 500, 10_000
GAIN = 1e-4


class Cooling(Protocol):
    random: np.random.Generator

    def cool(
        self, start: Schedule, stakes: Stakes, trials: float, deadline: Deadline, heat: float
    ) -> Scored: ...


class Race:
    """Keeps the best schedule reached from each start, the best of them first. Each annealer has a thread."""

    def __init__(
        self,
        annealers: Sequence[Cooling],
        leads: list[Scored],
        stakes: Stakes,
        report: Callable[[float], None],
    ) -> None:
        self.annealers, self.stakes, self.report = annealers, stakes, report
        self.leads, self.random = sorted(leads, key=objective_of), annealers[0].random

    def run(self, size: int, deadline: Deadline) -> None:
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
        began, threads = time.perf_counter(), len(self.annealers)

        def work(thread: int) -> list[tuple[int, Scored]]:
            annealer, own, found = self.annealers[thread], chosen[thread::threads], []
            for done, lead in enumerate(own):
                heat = 3 ** annealer.random.uniform(-1, 1) if vary else 1
                share = deadline.within(deadline.remaining / (len(own) - done))
                found.append(
                    (lead, annealer.cool(self.leads[lead].schedule, self.stakes, trials, share, heat))
                )
            return found

        for lead, found in chain.from_iterable(on_threads(work, range(threads), threads)):
            self.leads[lead] = min(found, self.leads[lead], key=objective_of)
        self.leads.sort(key=objective_of)
        self.report(self.leads[0].objective)
        return trials * math.ceil(len(chosen) / threads) / (time.perf_counter() - began)
