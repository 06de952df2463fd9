"""The timetables that the search keeps, and what it has learnt about styles of annealing."""

import math

import numpy as np

from transitplan.models.timetable.moves.runs import Style
from transitplan.models.timetable.search.offspring import TrialMaker
from transitplan.models.timetable.search.trial import Candidate, Trial, rank_of

STYLES = (
    Style(tree_percent=60, jitter=0.0, soft_bounds=False),
    Style(tree_percent=60, jitter=0.0, soft_bounds=True),
    Style(tree_percent=97, jitter=0.0, soft_bounds=False),
    Style(tree_percent=20, jitter=0.0, soft_bounds=False),
    Style(tree_percent=95, jitter=1.0, soft_bounds=True),
)
MEMORY = 0.995  # what is left of a style's record after one more trial
FOUNDING_SHARE = 0.25
SIZE_FACTOR = 1.8  # on the square root of the number of founders
# A search has converged when this many founders, and this share of them, have reached the best cost.
AGREEING_FOUNDERS, AGREEING_SHARE = 12, 0.2


def agree(ranks: list[tuple[int, float]], best: Candidate) -> bool:
    """Whether enough attempts from scratch have reached the best timetable's cost."""
    return not best.faults and ranks.count(best.rank) >= max(AGREEING_FOUNDERS, AGREEING_SHARE * len(ranks))


class Population:
    """First founders join. Then children replace their parents if they are better, and the worst die out."""

    def __init__(self, start: Candidate, trial_maker: TrialMaker, random: np.random.Generator) -> None:
        self._start, self._trial_maker, self._random = start, trial_maker, random
        self._members = [start]
        self._founders: list[tuple[int, float]] = []
        self._untried = list(STYLES)
        self._wins, self._losses = np.zeros((2, len(STYLES)))

    @property
    def best(self) -> Candidate:
        return self._members[0]

    @property
    def converged(self) -> bool:
        return agree(self._founders, self.best)

    def next_trial(self, progress: float) -> Trial:
        """`progress` runs from 0 to 1."""
        surviving = min(1, (1 - progress) / (1 - FOUNDING_SHARE))
        del self._members[1 + int(SIZE_FACTOR * math.sqrt(len(self._founders)) * surviving) :]
        return (
            self._trial_maker.founder(self._start.times, self._style())
            if surviving == 1
            else self.next_child()
        )

    def next_child(self) -> Trial:
        parent, donor = self._random.integers(len(self._members), size=2)
        return self._trial_maker.child(self._members[parent], self._members[donor], self._style())

    def admit(self, trial: Trial, child: Candidate) -> None:
        if trial.parent is None:
            self._founders.append(child.rank)
            self._learn(trial.style, won=child.rank <= sorted(self._founders)[len(self._founders) // 3])
        else:
            self._learn(trial.style, won=child.rank < trial.parent.rank)
        is_new = all(member.rank != child.rank for member in self._members)
        if is_new and (trial.parent is None or child.rank < trial.parent.rank):
            others = [member for member in self._members if member is not trial.parent]
            self._members = sorted([*others, child], key=rank_of)

    def _style(self) -> Style:
        """Each in turn, then by Thompson sampling."""
        if self._untried:
            return self._untried.pop(0)
        return STYLES[self._random.beta(1 + self._wins, 1 + self._losses).argmax()]

    def _learn(self, style: Style, *, won: bool) -> None:
        self._wins *= MEMORY
        self._losses *= MEMORY
        (self._wins if won else self._losses)[STYLES.index(style)] += 1
