"""One direction of one line through the day: the timetables of its periods, joined."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, Self

import numpy as np

from transitplan.models.blocks.turns import Floats
from transitplan.schemas.views.window import Window

TOLERANCE_MINUTES = 1e-6
# Two trips are a bunch when they are closer than this share of the shorter headway.
BUNCH_SHARE = 0.5
# This long beyond its periods a line keeps their headway. Further out it runs once in a planning period.
FRINGE_MINUTES = 60


class Departure(NamedTuple):
    time: float
    model: int  # the trip of a period whose stops and running times it has
    part: int
    added: bool = False


@dataclass(frozen=True)
class Rhythm:
    """A period's departures, which repeat every `cycle` minutes from midnight."""

    minutes: tuple[float, ...]
    models: tuple[int, ...]
    cycle: float

    @cached_property
    def gaps(self) -> Floats:
        return np.diff([*self.minutes, self.minutes[0] + self.cycle])

    def between(self, start: float, end: float, part: int) -> list[Departure]:
        rounds = range(math.floor(start / self.cycle), math.floor(end / self.cycle) + 1)
        return [
            Departure(time, model, part)
            for number in rounds
            for minute, model in zip(self.minutes, self.models, strict=True)
            if max(start, 0) <= (time := number * self.cycle + minute) < end
        ]


@dataclass(frozen=True)
class Stream:
    line_id: str
    direction: int
    parts: tuple[Window, ...]
    """The periods, and any pauses between them."""
    rhythms: tuple[Rhythm | None, ...]
    cuts: tuple[float, ...]
    """When each part's rhythm takes over, and when the last ends."""
    opens: float = math.inf
    closes: float = -math.inf
    edits: Mapping[float, float | None] = field(default_factory=dict)
    """By departure: its shift, or None if it is dropped."""

    @cached_property
    def departures(self) -> list[Departure]:
        shifts = ((trip, self.edits.get(trip.time, 0)) for trip in self.unedited)
        return sorted(
            trip._replace(time=trip.time + by) if by else trip for trip, by in shifts if by is not None
        )

    @cached_property
    def times(self) -> Floats:
        return np.array([trip.time for trip in self.departures])

    @cached_property
    def unedited(self) -> list[Departure]:
        trips: list[Departure] = []
        for part, (rhythm, (start, end)) in enumerate(zip(self.rhythms, pairwise(self.cuts), strict=True)):
            for trip in rhythm.between(start, end, part) if rhythm else ():
                trips += self._leading_to(trip, trips[-1]) if trips and trips[-1].part != part else [trip]
        return (
            [*self._beyond(trips[0], self.opens, -1), *trips, *self._beyond(trips[-1], self.closes, 1)]
            if trips
            else []
        )

    @property
    def keeps_its_span(self) -> bool:
        times = self.times
        return (
            len(times) > 0
            and 0 <= times[0] <= self.opens + TOLERANCE_MINUTES
            and times[-1] >= self.closes - TOLERANCE_MINUTES
        )

    def with_cut(self, number: int, time: float) -> Self:
        return replace(self, cuts=(*self.cuts[:number], time, *self.cuts[number + 1 :]))

    def with_edit(self, time: float, shift: float | None) -> Self:
        return replace(self, edits={**self.edits, time: shift})

    def _leading_to(self, trip: Departure, before: Departure) -> list[Departure]:
        """The first trip of a period is left out if it would bunch, and gets others before it in a gap."""
        met = self.rhythms[before.part : trip.part + 1]
        if len(gaps := [rhythm.gaps for rhythm in met if rhythm]) < len(met):
            return [trip]
        gap, longest = trip.time - before.time, min(max(a.max(), b.max()) for a, b in pairwise(gaps))
        if gap < BUNCH_SHARE * min(own.min() for own in gaps) or gap < TOLERANCE_MINUTES:
            return []
        even = np.linspace(before.time, trip.time, math.ceil(gap / longest - TOLERANCE_MINUTES) + 1)
        whole = np.array([even[0], *even[1:-1].round(), even[-1]])
        fits = np.diff(whole).max() <= longest and np.diff(whole).min() >= BUNCH_SHARE * longest
        return [
            *(trip._replace(time=float(time), added=True) for time in (whole if fits else even)[1:-1]),
            trip,
        ]

    def _beyond(self, trip: Departure, bound: float, sign: int) -> list[Departure]:
        """The trips before the first (sign -1) or after the last (1) that reach to the bound."""
        return (
            sorted(self._outwards(trip, bound, sign))
            if sign * (bound - trip.time) > TOLERANCE_MINUTES
            else []
        )

    def _outwards(self, trip: Departure, bound: float, sign: int) -> Iterator[Departure]:
        rhythm = self.rhythms[trip.part]
        assert rhythm
        fringe, last = self.parts[trip.part][sign > 0] + sign * FRINGE_MINUTES, trip
        low, high = sorted((trip.time, bound + sign * rhythm.cycle))
        for further in rhythm.between(low, high + TOLERANCE_MINUTES, trip.part)[::sign]:
            if sign * (further.time - bound) >= -TOLERANCE_MINUTES:
                yield further
                return
            apart = sign * (further.time - last.time)
            if apart > TOLERANCE_MINUTES and (
                sign * (fringe - further.time) >= 0 or apart >= rhythm.cycle - TOLERANCE_MINUTES
            ):
                yield (last := further)
        # The rhythm's trip would have left before midnight.
        yield last._replace(time=max(bound, 0.0), added=True)
