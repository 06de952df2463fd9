"""One population, from its founders to the few timetables that are left of it."""

import time
from typing import NamedTuple

import numpy as np

from transitplan.models.common.cooling import between, progress_of
from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.forest.arrays import Forest
from transitplan.models.timetable.forest.breeding import FINAL_SWEEPS, breed, make_nursery
from transitplan.models.timetable.forest.moves import cool, make_bench, total_cost
from transitplan.models.timetable.problem import Array

FOUNDING_SHARE = 0.1
FOUNDER_HOT, FOUNDER_COLD, FOUNDER_STEPS, SWEEPS_A_STEP = 0.6, 0.08, 10, 10
SURVIVORS = 3
SLICE_SECONDS = 0.03


class Budget(NamedTuple):
    """The pace follows the moves or the seconds, whichever run out first."""

    moves: float
    seconds: float
    deadline: Deadline


class Island:
    def __init__(self, forest: Forest, energy: float, random: np.random.Generator, budget: Budget) -> None:
        self._forest, self._bench = forest, make_bench(forest, random)
        self._nursery = make_nursery(forest, energy)
        self._most_moves, self._seconds, self._deadline = budget
        self._moves, self._slice = 0, 1

    def found(self, start: Array) -> list[Array]:
        founders = [self._founder(start)]
        while self._progress < FOUNDING_SHARE:
            founders.append(self._founder(start))
        return founders

    def evolve(self, founders: list[Array]) -> list[Array]:
        """The worst die out as the effort is spent. Returns those that remain, the best first."""
        herd, began = np.array(founders), self._progress
        costs = np.array([total_cost(self._forest, times) for times in herd])
        while (progress := self._progress) < 1:
            living = SURVIVORS + int((len(founders) - SURVIVORS) * (1 - progress) / (1 - began))
            if living < len(herd):
                kept = np.argsort(costs, kind="stable")[:living]
                herd, costs = herd[kept], costs[kept]
            self._generation(herd, costs)
        return list(herd[np.argsort(costs, kind="stable")[:SURVIVORS]])

    @property
    def _progress(self) -> float:
        return progress_of(self._moves, self._most_moves, self._deadline.remaining, self._seconds)

    def _founder(self, start: Array) -> Array:
        """Cooled faster where one founder would take most of the effort."""
        times, began = start.copy(), self._progress
        for number in range(FOUNDER_STEPS):
            if (step := max(number / FOUNDER_STEPS, 2 * (self._progress - began))) >= 1 or self._deadline():
                break
            hot, cold = (between(FOUNDER_HOT, FOUNDER_COLD, step + part / FOUNDER_STEPS) for part in (0, 1))
            self._cool(times, hot, cold, SWEEPS_A_STEP)
        self._cool(times, 0, 0, 2 * FINAL_SWEEPS)
        return times

    def _cool(self, times: Array, hot: float, cold: float, sweeps: int) -> None:
        energy, trees = self._nursery.energy, self._nursery.everywhere
        self._moves += cool(self._forest, self._bench, times, trees, hot * energy, cold * energy, sweeps)

    def _generation(self, herd: Array, costs: Array) -> None:
        waiting = np.arange(len(herd))
        while len(waiting) and not self._deadline():
            parents, waiting, began = waiting[: self._slice], waiting[self._slice :], time.perf_counter()
            self._moves += breed(self._forest, self._bench, self._nursery, herd, costs, parents)
            self._slice = 1 + int(len(parents) * SLICE_SECONDS / max(time.perf_counter() - began, 1e-4))
