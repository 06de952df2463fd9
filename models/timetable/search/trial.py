"""What the population asks of an annealer, and what it gets back."""

from typing import NamedTuple

from transitplan.models.timetable.moves.runs import Style
from transitplan.models.timetable.problem import Array


class Candidate(NamedTuple):
    faults: int
    cost: float
    times: Array

    @property
    def rank(self) -> tuple[int, float]:
        """Rounded, so that equally good timetables tie."""
        return self.faults, float(f"{self.cost:.12g}")


def rank_of(candidate: Candidate) -> tuple[int, float]:
    return candidate.rank


class Trial(NamedTuple):
    """One anneal, from `hot` to `cold`."""

    times: Array
    roots: Array  # the nodes that moves start from
    hot: float
    cold: float
    moves: int
    final_moves: int  # from any node, and only downhill
    style: Style
    shake: float = 0.0  # the spread of the logarithm of random factors on the weights, which fade away
    parent: Candidate | None = None  # none for a founder
