"""One thread's room for scoring services and pricing runs."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic import pricing
from transitplan.models.common.periodic.connections import (
    Departures,
    list_boardings,
    list_changes,
    list_departures,
)
from transitplan.models.common.periodic.labels import BLOCK, NEVER, label_block, time_journeys, typical_times
from transitplan.models.common.periodic.pricing import Market, Reach
from transitplan.models.common.periodic.service import Run, Service
from transitplan.models.common.periodic.travellers import End, Travellers
from transitplan.models.common.vectors import WIDTH

FEWEST_RIDES, MOST_RIDES = 3, 8
# Of the travel time: what allowing one more ride must gain.
WORTH_A_RIDE = 5e-4


class Journeys(NamedTuple):
    minutes: float  # of all passengers
    capped: float  # passengers whose journey is beyond the score's cap, or who have none


class Appraiser:
    def __init__(self, travellers: Travellers, rides: int = FEWEST_RIDES) -> None:
        self.travellers, self.rides = travellers, rides
        self._stops, pairs = len(travellers.stop_ids), len(travellers.pairs.origin)
        self._width = -(-pairs // BLOCK) * BLOCK
        self._profiles = np.empty(pairs * BLOCK, np.uint16)
        self._arrays: dict[str, Array] = {}

    def fit_rides(self, runs: Sequence[Run]) -> int:
        """Allow as few rides on a journey as do justice to services like this one."""
        minutes = self.journeys(runs).minutes
        while self.rides < MOST_RIDES:
            self.rides += 1
            before, minutes = minutes, self.journeys(runs).minutes
            if before - minutes <= WORTH_A_RIDE * minutes:
                self.rides -= 1
                break
        return self.rides

    def journeys(self, runs: Sequence[Run]) -> Journeys:
        service, end = Service.of(runs, self.travellers.ticks.period), self.travellers.destinations
        departures = list_departures(service, self._stops)
        # One row for all blocks, which then stays in the processor's cache.
        rows = [self._room("block", departures.first_slot[-1] * BLOCK)] * len(end.on_foot)
        return self._timed(service, departures, self._labelled(service, departures, end, rows))

    def market(self, runs: Sequence[Run]) -> tuple[Journeys, Market]:
        """The market is good until the next call of this or of `journeys`."""
        travellers, service = self.travellers, Service.of(runs, self.travellers.ticks.period)
        departures, ahead, blocks = self._reach("ahead", service, travellers.destinations, travellers.origins)
        journeys = self._timed(service, departures, blocks)
        _, behind, blocks = self._reach(
            "behind", service.rewound(), travellers.origins, travellers.destinations
        )
        for _ in blocks:
            pass
        pairs = len(travellers.pairs.origin)
        market = Market(
            pairs=travellers.pairs,
            ahead=ahead,
            behind=behind,
            is_filled=np.zeros(self._stops, np.bool_),
            profiles=self._profiles,
            samples=np.empty(pairs * WIDTH, np.float32),
            worst=np.empty(pairs, np.uint16),
            period=service.period,
            penalty=travellers.penalty,
            through=np.empty(self._width, np.uint16),
            helped=np.empty(pairs + 1, np.int32),
            scratch=np.empty(2 * BLOCK, np.uint16),
            sums=np.empty(WIDTH, np.float32),
        )
        pricing.summarise_profiles(market)
        return journeys, market

    def savings(self, market: Market, calls: Array, timings: Array) -> Array:
        """Passenger-minutes that a run saves. Each row of `timings` has the starts of all of its trips."""
        timings = timings[:, :: -(-timings.shape[1] // BLOCK)]
        trips, saved = timings.shape[1], np.zeros(len(timings))
        for first in range(0, len(timings), at_once := BLOCK // trips):
            starts, chosen = np.zeros(BLOCK, np.uint16), timings[first : first + at_once]
            starts[: chosen.size] = chosen.ravel()
            pricing.timed_savings(market, calls, starts, trips, saved[first : first + at_once])
        return saved / self.travellers.ticks.per_minute

    def _reach(
        self, name: str, service: Service, end: End, other: End
    ) -> tuple[Departures, Reach, Iterator[tuple[int, Array]]]:
        """The reach is complete once the blocks have been gone through."""
        departures, count = list_departures(service, self._stops), len(end.on_foot)
        reach = Reach(
            place=end.place,
            on_foot=end.on_foot,
            labels=self._room(f"{name} labels", count, departures.first_slot[-1] * BLOCK),
            boardings=list_boardings(service, departures, other.changes, self._stops),
            typical=self._room(f"{name} typical", self._stops, count * BLOCK),
            by_pair=self._room(f"{name} by pair", self._stops, self._width),
        )

        def blocks() -> Iterator[tuple[int, Array]]:
            penalty = self.travellers.penalty
            for block, labels in self._labelled(service, departures, end, list(reach.labels)):
                typical_times(reach.boardings, labels, end.on_foot[block], penalty, block, reach.typical)
                yield block, labels

        return departures, reach, blocks()

    def _labelled(
        self, service: Service, departures: Departures, end: End, rows: Sequence[Array]
    ) -> Iterator[tuple[int, Array]]:
        changes = list_changes(service, departures, end.changes, self.travellers.penalty)
        for block, labels in enumerate(rows):
            label_block(service, departures, changes, end.on_foot[block], self.rides, labels)
            yield block, labels

    def _timed(
        self, service: Service, departures: Departures, blocks: Iterator[tuple[int, Array]]
    ) -> Journeys:
        travellers, ticks, capped = self.travellers, 0.0, 0.0
        access = list_boardings(
            service, departures, travellers.access, len(travellers.origins.on_foot) * BLOCK
        )
        for block, labels in blocks:
            more = time_journeys(travellers.pairs, block, access, labels, service.period, self._profiles)
            ticks, capped = ticks + more[0], capped + more[1]
        return Journeys(ticks / travellers.ticks.per_minute, capped)

    def _room(self, name: str, *shape: int) -> Array:
        """Kept between calls, because new memory is slow. It begins on a cache line."""
        size = int(np.prod(shape))
        if name not in self._arrays or len(self._arrays[name]) < size:
            spacious = np.full(size + size // 8 + BLOCK, NEVER, np.uint16)
            self._arrays[name] = spacious[-spacious.ctypes.data % BLOCK // 2 :]
        return self._arrays[name][:size].reshape(shape)
