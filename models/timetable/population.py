"""The timetables that the search keeps, and what it tries next."""

import math

import numpy as np

from transitplan.models.timetable.annealer import Candidate, Trial
from transitplan.models.timetable.blocks import Blocks
from transitplan.models.timetable.moves import Style
from transitplan.models.timetable.tune import X

STYLES = (
    Style(tree_percent=50, jitter=0.0, soft_bounds=False),
    Style(tree_percent=50, jitter=0.0, soft_bounds=True),
    Style(tree_percent=95, jitter=0.0, soft_bounds=False),
    Style(tree_percent=95, jitter=1.0, soft_bounds=True),
    Style(tree_percent=15, jitter=0.0, soft_bounds=False),
)
# A search has converged when this many founders, and this share of them, have reached the best cost.
AGREEING_FOUNDERS, AGREEING_SHARE = 12, 0.2
MEMORY = 0.99


class Population:
    """Founders are annealed from scratch. Later a child replaces its mother if it is better, and the worst die out."""

    def __init__(
        self, start: Candidate, blocks: Blocks, random: np.random.Generator, *, refine_first: bool
    ) -> None:
        self._start, self._blocks, self._random, self._refine = start, blocks, random, refine_first
        self._members = [start]
        self._founders: list[tuple[int, float]] = []
        self._untried = list(STYLES)
        self._wins, self._losses = np.zeros((2, len(STYLES)))
        self._sweep = max(blocks.count, len(start.times) // 30, 16)

    @property
    def best(self) -> Candidate:
        return self._members[0]

    @property
    def converged(self) -> bool:
        agreeing = 0 if self.best.faults else self._founders.count(self.best.rank)
        return agreeing >= max(AGREEING_FOUNDERS, AGREEING_SHARE * len(self._founders))

    def next_trial(self, progress: float) -> Trial:
        """`progress` runs from 0 to 1."""
        size = X["pop"] * math.sqrt(len(self._founders)) * min(1, (1 - progress) / (1 - X["found"]))
        del self._members[1 + int(size) :]
        if progress < X["found"] and not self._refine:
            hot, cold = self._temperatures(X["hot"] / 1.5, X["hot"] * 1.5)
            return Trial(self._start.times, hot, cold, X["fs"] * self._sweep, X["R"], self._style(), None)
        self._refine = False
        mother, father = (self._members[index] for index in self._random.integers(len(self._members), size=2))
        crossed = father is not mother and self._random.random() < X["px"]
        times = self._blocks.cross(mother.times, father.times, self._random) if crossed else mother.times
        hot, cold = self._temperatures(X["h0"], X["h1"])
        return Trial(times, hot, cold, X["cs"] * self._sweep, 1, self._style(), mother)

    def admit(self, trial: Trial, child: Candidate) -> None:
        if trial.mother is None:
            self._founders.append(child.rank)
            self._learn(trial.style, won=child.rank <= sorted(self._founders)[len(self._founders) // 3])
        else:
            self._learn(trial.style, won=child.rank < trial.mother.rank)
        is_new = all(member.rank != child.rank for member in self._members)
        if is_new and (trial.mother is None or child.rank < trial.mother.rank):
            others = [member for member in self._members if member is not trial.mother]
            self._members = sorted([*others, child], key=lambda member: member.rank)

    def _temperatures(self, least: float, most: float) -> tuple[float, float]:
        hot = least * (most / least) ** self._random.random()
        return hot * self._blocks.energy, X["cold"] * self._blocks.energy

    def _style(self) -> Style:
        """Each in turn, then by Thompson sampling."""
        if self._untried:
            return self._untried.pop(0)
        return STYLES[self._random.beta(1 + self._wins, 1 + self._losses).argmax()]

    def _learn(self, style: Style, *, won: bool) -> None:
        self._wins *= MEMORY
        self._losses *= MEMORY
        (self._wins if won else self._losses)[STYLES.index(style)] += 1
