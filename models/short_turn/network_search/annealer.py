"""One thread's annealing of a network."""

import math

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import new_dice
from transitplan.models.short_turn.network_search.annealing import Style, anneal
from transitplan.models.short_turn.network_search.layout import Layout
from transitplan.models.short_turn.network_search.state import load, make_rooms, unload
from transitplan.models.short_turn.problem import Schedule
from transitplan.models.short_turn.search.prices import Stakes, slices
from transitplan.models.short_turn.simulation.simulator import Scored

LANES_PER_SLICE = 50_000_000  # a trial takes time by its hops and lanes; a slice, some hundredths of a second
HOPE = 0.5  # what a move may save at most, as a share of the waiting for each service
TOGETHER = 0.03
# A timetable breaks a rule in every period alike, so it is first mended by moving whole routes.
REPAIR_STRICTNESS, PERIODIC_REPAIR_SHARE = 10, 0.4


class Annealer:
    def __init__(
        self, layout: Layout, services: int, without_trains: float, random: np.random.Generator
    ) -> None:
        """`services` is the most that a schedule may have."""
        self._layout, self._without_trains, self.random = layout, without_trains, random
        self._rooms = make_rooms(layout, services, new_dice(int(random.integers(2**62))))
        self._best = self._rooms[0].services.copy(), self._rooms[0].holds.copy()

    def cool(
        self, start: Schedule, stakes: Stakes, trials: float, deadline: Deadline, heat: float = 1
    ) -> Scored:
        """The best schedule met while cooling over so many trials, or the time left if that ends first."""
        layout, style = self._layout, Style(HOPE * stakes.per_service, TOGETHER)
        load(layout, self._rooms[0], start)
        record = anneal(layout, self._rooms, self._best, 0, stakes.prices(0, heat), style, -math.inf)
        is_repair, most = (
            record == -math.inf,
            LANES_PER_SLICE / (self._rooms[0].holds.size * (layout.lanes + 32)),
        )
        for count, progress in slices(trials, most, deadline):
            temperature, price, clutter_price = stakes.prices(progress, heat)
            if is_repair:
                price *= REPAIR_STRICTNESS
                style = style._replace(together=1.0 if progress < PERIODIC_REPAIR_SHARE else TOGETHER)
            record = anneal(
                layout, self._rooms, self._best, count, (temperature, price, clutter_price), style, record
            )
        if record == -math.inf:
            return Scored(math.inf, unload(layout, self._rooms[0].services, self._rooms[0].holds))
        return Scored(self._without_trains - record, unload(layout, *self._best))
