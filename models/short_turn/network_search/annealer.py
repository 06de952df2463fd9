"""One thread's annealing of a network.

Breaches stay cheap for most of a cooling, since trains on a full trunk could not move otherwise. A linear
programme then removes those that are left.
"""

import math
import time
from typing import NamedTuple

import numpy as np

from transitplan.models.common.cooling import between
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import new_dice
from transitplan.models.short_turn.network_search.annealing import Style, anneal
from transitplan.models.short_turn.network_search.layout import NEVER, Layout
from transitplan.models.short_turn.network_search.spacing import space_out
from transitplan.models.short_turn.network_search.state import load, make_rooms, unload
from transitplan.models.short_turn.problem import Schedule
from transitplan.models.short_turn.search.prices import Stakes, slices
from transitplan.models.short_turn.simulation.simulator import Scored

# A trial takes time by its hops and lanes; a slice, some hundredths of a second.
LANES_PER_SLICE = 100_000_000
HOPE = 0.5  # what a move may save at most, as a share of the waiting for each service
TOGETHER = 0.03


class Phase(NamedTuple):
    """`warmth` and `strictness` are those of `Stakes.at`, at its start and end."""

    share: float  # of a cooling's trials and time
    warmth: tuple[float, float]
    strictness: tuple[float, float]
    together: float = TOGETHER  # at its start


# A timetable breaks a rule in every period alike, so at first many moves change whole routes.
LENIENT = Phase(0.7, (0.03, 0.003), (1, 30), together=0.2)
MENDING = tuple(Phase(0.04, (0.03 * 1.3**n, 0.02), (3**n, 10 * 3**n)) for n in range(1, 6))
POLISHING = Phase(0.2, (0.003, 0.0002), (30, 300))
USUAL_SPACINGS = 3  # in a cooling


class Annealer:
    def __init__(
        self, layout: Layout, services: int, without_trains: float, random: np.random.Generator
    ) -> None:
        """`services` is the most that a schedule may have."""
        self._layout, self._without_trains, self.random = layout, without_trains, random
        self._rooms = make_rooms(layout, services, new_dice(int(random.integers(2**62))))
        self._state = self._rooms[0]
        self._best = self._state.services.copy(), self._state.holds.copy()
        self._least_with_room, self._record, self._spacing_seconds = 0.0, -math.inf, 0.0

    @property
    def violation(self) -> float:
        """In seconds, of the schedule at which the last search ended."""
        return float(self._state.tally["violation"][0])

    def keep_score_of(self, schedule: Schedule, allowance: float) -> None:
        """Journeys that meet no full train should take at most so many passenger-minutes more than in it."""
        self._least_with_room = 1.0  # so that the kernel works that figure out
        self._begin(schedule)
        self._least_with_room = float(self._state.tally["with_room"][0]) - 60 * allowance

    def spaced_out(self, start: Schedule, deadline: Deadline) -> Scored:
        """With no other change than the linear programme's."""
        self._begin(start)
        self._space_out(deadline)
        return self._found()

    def cool(
        self, start: Schedule, stakes: Stakes, trials: float, deadline: Deadline, heat: float = 1
    ) -> Scored:
        """The best schedule met while cooling over so many trials, or the time left if that ends first."""
        self._begin(start)
        seconds = max(deadline.remaining - USUAL_SPACINGS * self._spacing_seconds, deadline.remaining / 2)
        first = LENIENT._replace(warmth=(heat * LENIENT.warmth[0], LENIENT.warmth[1]))
        for phase in (first, *MENDING):
            if phase is first or self.violation:
                self._anneal(phase, stakes, trials, deadline.within(phase.share * seconds))
                self._space_out(deadline)
        self._anneal(POLISHING, stakes, trials, deadline.within(deadline.remaining - self._spacing_seconds))
        self._space_out(deadline)
        return self._found()

    def loosened(self) -> Schedule:
        """The schedule at which the last search ended, without the anchors of services that break a rule."""
        self._state.services["anchor"][self._state.blame[self._state.tally["accepted"][0]]] = NEVER
        return self._present()

    def _begin(self, schedule: Schedule) -> None:
        self._record = -math.inf
        self._accept(schedule)

    def _accept(self, schedule: Schedule) -> None:
        load(self._layout, self._state, schedule)
        self._run(0, (1.0, 1.0, 1.0), Style(0.0, 0.0, self._least_with_room))

    def _anneal(self, phase: Phase, stakes: Stakes, trials: float, deadline: Deadline) -> None:
        most = LANES_PER_SLICE / (self._state.holds.size * (self._layout.lanes + 32))
        for count, progress in slices(phase.share * trials, most, deadline):
            prices = stakes.at(between(*phase.warmth, progress), between(*phase.strictness, progress))
            together = between(phase.together, TOGETHER, progress)
            self._run(count, prices, Style(HOPE * stakes.per_service, together, self._least_with_room))

    def _run(self, trials: int, prices: tuple[float, float, float], style: Style) -> None:
        self._record = anneal(self._layout, self._rooms, self._best, trials, prices, style, self._record)

    def _space_out(self, deadline: Deadline) -> None:
        if self.violation and not deadline():
            began = time.monotonic()
            space_out(self._layout, self._state, deadline)
            self._accept(self._present())
            self._spacing_seconds = time.monotonic() - began

    def _present(self) -> Schedule:
        return unload(self._layout, self._state.services, self._state.holds)

    def _found(self) -> Scored:
        """The best schedule that keeps the rules or, if there is none, the present one."""
        if self._record == -math.inf:
            return Scored(math.inf, self._present())
        return Scored(self._without_trains - self._record, unload(self._layout, *self._best))
