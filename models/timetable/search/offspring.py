"""Makes up trials: founders that are annealed from scratch, and children of timetables found before."""

import numpy as np

from transitplan.models.timetable.graph.blocks import Blocks
from transitplan.models.timetable.moves.runs import Style
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.search.trial import Candidate, Trial

# Temperatures are in units of the blocks' energy, and lengths in moves for each block.
COLD = 0.02
FOUNDER_HEAT, FOUNDER_LENGTH = (0.4, 0.9), 200
GRAFT_HEAT, GRAFT_LENGTH = (0.04, 0.2), 25
REHEAT_HEAT, REHEAT_LENGTH = (0.15, 1.2), 40
SHAKE_HEAT, SHAKE_LENGTH, SHAKE_SPREAD = (0.05, 0.4), 50, (0.2, 1.0)
FINAL_LENGTH = 3
# Of the children. The others are shaken if their draw lies in this range, and else reheated.
GRAFT_SHARE, SHAKE_CHANCES = 0.7, (0.5, 0.85)


class TrialMaker:
    def __init__(self, blocks: Blocks, least_moves: int, random: np.random.Generator) -> None:
        """`least_moves` make a trial worth setting up."""
        self._blocks, self._least_moves, self._random = blocks, least_moves, random
        self._everywhere = np.arange(len(blocks.of_node))

    def founder(self, times: Array, style: Style) -> Trial:
        trial = self._trial(times, self._everywhere, FOUNDER_HEAT, FOUNDER_LENGTH, style)
        return trial._replace(moves=max(trial.moves, 2 * self._least_moves))

    def child(self, parent: Candidate, donor: Candidate, style: Style) -> Trial:
        chance = self._random.random()
        if donor is not parent and chance < GRAFT_SHARE:
            trial = self._graft(parent.times, donor.times, style)
        elif not SHAKE_CHANCES[0] <= chance <= SHAKE_CHANCES[1]:
            trial = self._reheat(parent.times, style)
        else:
            trial = self._shake(parent.times, style)
        return trial._replace(parent=parent)

    def _graft(self, parent: Array, donor: Array, style: Style) -> Trial:
        """A region from the donor, annealed gently with its surroundings."""
        nearness, size = self._blocks.nearness(self._random), self._region_size()
        times = self._blocks.graft(parent, donor, nearness < size)
        return self._trial(times, np.flatnonzero(nearness < 1.5 * size + 6), GRAFT_HEAT, GRAFT_LENGTH, style)

    def _reheat(self, times: Array, style: Style) -> Trial:
        """A region is annealed afresh."""
        region = self._blocks.nearness(self._random) < self._region_size() + 2
        return self._trial(times, np.flatnonzero(region), REHEAT_HEAT, REHEAT_LENGTH, style)

    def _shake(self, times: Array, style: Style) -> Trial:
        """Everything is annealed again, at first under distorted weights."""
        trial = self._trial(times, self._everywhere, SHAKE_HEAT, SHAKE_LENGTH, style)
        return trial._replace(shake=self._between(*SHAKE_SPREAD))

    def _trial(
        self, times: Array, roots: Array, heat: tuple[float, float], length: int, style: Style
    ) -> Trial:
        energy, moves = self._blocks.energy, max(length * self._blocks.among(roots), self._least_moves)
        final_moves = FINAL_LENGTH * self._blocks.among(self._everywhere)
        return Trial(times, roots, self._between(*heat) * energy, COLD * energy, moves, final_moves, style)

    def _region_size(self) -> float:
        return self._between(min(4, self._blocks.count / 8), self._blocks.count / 2)

    def _between(self, least: float, most: float) -> float:
        return least * (most / least) ** self._random.random()
