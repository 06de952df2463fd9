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
MELT_HEAT, MELT_LENGTH = (0.15, 1.2), 40
SHAKE_HEAT, SHAKE_LENGTH, SHAKE_SPREAD = (0.05, 0.4), 50, (0.2, 1.0)
FINAL_LENGTH = 3


class Breeder:
    def __init__(self, blocks: Blocks, least_moves: int, random: np.random.Generator) -> None:
        """`least_moves` make a trial worth setting up."""
        self._blocks, self._least_moves, self._random = blocks, least_moves, random
        self._everywhere = np.arange(len(blocks.of_node))

    def founder(self, times: Array, style: Style) -> Trial:
        trial = self._trial(times, self._everywhere, FOUNDER_HEAT, FOUNDER_LENGTH, style)
        return trial._replace(moves=max(trial.moves, 2 * self._least_moves))

    def child(self, mother: Candidate, father: Candidate, style: Style) -> Trial:
        chance = self._random.random()
        if father is not mother and chance < 0.7:
            trial = self._graft(mother.times, father.times, style)
        elif chance < 0.5 or chance > 0.85:
            trial = self._melt(mother.times, style)
        else:
            trial = self._shake(mother.times, style)
        return trial._replace(mother=mother)

    def _graft(self, mother: Array, father: Array, style: Style) -> Trial:
        """A region from the father, annealed gently with its surroundings."""
        nearness, size = self._blocks.nearness(self._random), self._region_size()
        times = self._blocks.graft(mother, father, nearness < size)
        return self._trial(times, np.flatnonzero(nearness < 1.5 * size + 6), GRAFT_HEAT, GRAFT_LENGTH, style)

    def _melt(self, times: Array, style: Style) -> Trial:
        """A region is annealed afresh."""
        region = self._blocks.nearness(self._random) < self._region_size() + 2
        return self._trial(times, np.flatnonzero(region), MELT_HEAT, MELT_LENGTH, style)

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
