"""What direct journeys on a corridor ask of the frequencies, as rows that are found when they are broken.

Give each pair a worth between 0 and 1. A place on a line earns at most the worth of the best sequence of
pairs that can use it one after the other. So all places together must earn the worth of all passengers,
less those who transfer.
"""

import numpy as np
from scipy import sparse

from transitplan.models.lines.corridor.positions import Corridor
from transitplan.models.lines.cover.search import Rows
from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.problem import Problem
from transitplan.models.solver.program import Floats

CUTS_PER_ROUND = 12


class Cuts:
    """Rows of `uses @ (capacity x trips) + transferring >= passengers`."""

    def __init__(self, corridor: Corridor) -> None:
        self.corridor, self.capacity = corridor, corridor.problem.pool.capacity
        self._found: dict[bytes, tuple[Floats, float]] = {}

    def __len__(self) -> int:
        return len(self._found)

    def copy_for(self, problem: Problem) -> "Cuts":
        """For the same pool and demand under other rules."""
        copy = Cuts(Corridor(problem))
        copy._found = self._found.copy()
        return copy

    def rows(self) -> Rows:
        """In places."""
        uses = np.reshape([uses for uses, _ in self._found.values()], (-1, len(self.capacity)))
        return Rows(
            sparse.csr_array(uses * self.capacity), np.array([need for _, need in self._found.values()])
        )

    def separate(self, trips: Ints | Floats, transferring: float) -> float:
        """Add cuts for the links where most passengers find no direct place. The most on any link."""
        corridor = self.corridor
        surplus = corridor.demand.copy()
        np.subtract.at(surplus, (corridor.first, corridor.last), self.capacity * trips)
        beyond, demand_beyond = _from_each_stop_on(surplus), _from_each_stop_on(corridor.demand)
        staircases = [_worst_staircase(beyond, link) for link in range(corridor.size - 1)]
        distinct = {reach.tobytes(): (lacking, reach) for lacking, reach in staircases}
        worst = sorted(distinct.values(), key=lambda found: -found[0])[:CUTS_PER_ROUND]
        for lacking, reach in worst:
            if lacking > transferring + 100 * TOLERANCE:
                uses = (corridor.last >= reach[corridor.first]).astype(float)
                self._add(uses, demand_beyond[np.arange(corridor.size), reach].sum())
        return worst[0][0]

    def add_worth(self, worth: Floats) -> None:
        """The cut for this worth of each pair."""
        corridor = self.corridor
        worth = corridor.by_pair(worth.clip(0, 1).round(6))
        earned = np.zeros_like(worth)
        for last in range(1, corridor.size):
            earned[:last, last] = np.triu(earned[:last, :last] + worth[:last, last]).max(axis=1)
        self._add(earned[corridor.first, corridor.last], (worth * corridor.demand).sum())

    def _add(self, uses: Floats, passengers: float) -> None:
        if passengers > self._found.get(uses.tobytes(), (uses, 0))[1]:
            self._found[uses.tobytes()] = (uses, passengers)


def _from_each_stop_on(matrix: Floats) -> Floats:
    """Each row's sums from every column to the end, and a last column of zeros."""
    return np.pad(np.cumsum(matrix[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))


def _worst_staircase(beyond: Floats, link: int) -> tuple[float, Ints]:
    """Of the pairs over a link, the set whose passengers most exceed the places that they can use.

    With a pair it holds all longer ones, so it is given by the nearest destination from each origin, which
    never falls from one origin to the next. Dynamic programming over the origins finds it.
    """
    totals = beyond[: link + 1, link + 1 :].copy()
    for origin in range(1, link + 1):
        totals[origin] += np.maximum.accumulate(totals[origin - 1])
    reach, column = np.full(len(beyond), len(beyond)), totals.shape[1] - 1
    for origin in range(link, -1, -1):
        column = int(totals[origin, : column + 1].argmax())
        reach[origin] = link + 1 + column
    return float(totals[link].max()), reach
