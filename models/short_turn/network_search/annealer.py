"""One thread's annealing of a network."""

import math

import numpy as np

from transitplan.models.common.cooling import between
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import new_dice
from transitplan.models.short_turn.network_search.annealing import Style, anneal
from transitplan.models.short_turn.network_search.layout import Layout
from transitplan.models.short_turn.network_search.state import load, make_rooms, unload
from transitplan.models.short_turn.problem import Schedule
from transitplan.models.short_turn.search.prices import Stakes, slices
from transitplan.models.short_turn.simulation.simulator import Scored

# A trial takes time by its hops and lanes; a slice, some hundredths of a second.
LANES_PER_SLICE = 100_000_000
HOPE = 0.5  # what a move may save at most, as a share of the waiting for each service
TOGETHER = 0.03
# A timetable breaks a rule in every period alike, so it is first mended by moving whole routes.
REPAIR_STRICTNESS, PERIODIC_REPAIR_SHARE = 10, 0.4
# A sketch's temperatures and its price of a short service are in services' worth, and those of breaches in
# train-minutes' worth.
SKETCH_HEAT, SHORT_PRICE, SKETCH_PRICES, SKETCH_TOGETHER = (0.05, 0.005), 1.0, (3, 100), 0.1
STRICTER, STRICTEST = 1.15, 300


class Annealer:
    def __init__(
        self, layout: Layout, services: int, without_trains: float, random: np.random.Generator
    ) -> None:
        """`services` is the most that a schedule may have."""
        self._layout, self._without_trains, self.random = layout, without_trains, random
        self._rooms = make_rooms(layout, services, new_dice(int(random.integers(2**62))))
        self._best = self._rooms[0].services.copy(), self._rooms[0].holds.copy()
        self._least_with_room = 0.0

    def keep_score_of(self, schedule: Schedule, allowance: float) -> None:
        """Journeys that meet no full train should take at most so many passenger-minutes more than in it."""
        load(self._layout, self._rooms[0], schedule)
        anneal(self._layout, self._rooms, self._best, 0, (1.0, 1.0, 1.0), Style(0.0, 0.0, 1.0), math.inf)
        self._least_with_room = float(self._rooms[0].tally["with_room"][0]) - 60 * allowance

    def sketch(self, start: Schedule, stakes: Stakes, trials: float, deadline: Deadline) -> Schedule:
        """From hot and lenient to strict, on a guess at the waiting. It may still break rules."""
        layout, state, record = self._layout, self._rooms[0], -math.inf
        load(layout, state, start)
        for count, progress in slices(trials, LANES_PER_SLICE / (16 * state.holds.size), deadline):
            temperature = stakes.per_service * between(*SKETCH_HEAT, progress)
            prices = temperature, stakes.per_train_minute * between(*SKETCH_PRICES, progress), temperature
            style = Style(math.inf, SKETCH_TOGETHER, 0.0, True, SHORT_PRICE * stakes.per_service)
            record = anneal(layout, self._rooms, self._best, count, prices, style, record)
        return unload(layout, *(self._best if record > -math.inf else (state.services, state.holds)))

    def cool(
        self, start: Schedule, stakes: Stakes, trials: float, deadline: Deadline, heat: float = 1
    ) -> Scored:
        """The best schedule met while cooling over so many trials, or the time left if that ends first."""
        layout, state = self._layout, self._rooms[0]
        style = Style(HOPE * stakes.per_service, TOGETHER, self._least_with_room)
        load(layout, state, start)
        record = anneal(layout, self._rooms, self._best, 0, stakes.prices(0, heat), style, -math.inf)
        is_repair, most = record == -math.inf, LANES_PER_SLICE / (state.holds.size * (layout.lanes + 32))
        strictness = REPAIR_STRICTNESS if is_repair else 1.0
        for count, progress in slices(trials, most, deadline):
            temperature, price, clutter_price = stakes.prices(progress, heat)
            style = style._replace(
                together=1.0 if is_repair and progress < PERIODIC_REPAIR_SHARE else TOGETHER
            )
            prices = temperature, strictness * price, clutter_price
            record = anneal(layout, self._rooms, self._best, count, prices, style, record)
            # A breach that lasts gets dearer. One that no price ends is a dead end.
            strictness = (
                strictness * STRICTER if state.tally["violation"][0] else max(strictness / STRICTER, 1)
            )
            if strictness > STRICTEST and record > -math.inf:
                load(layout, state, unload(layout, *self._best))
                strictness = REPAIR_STRICTNESS
            strictness = min(strictness, STRICTEST)
        if record == -math.inf:
            return Scored(math.inf, unload(layout, state.services, state.holds))
        return Scored(self._without_trains - record, unload(layout, *self._best))
