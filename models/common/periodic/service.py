"""A periodic service in whole ticks of time, as the kernels read it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array

TICKS_PER_MINUTE = 10
# Labels have 16 bits, so a long period gets longer ticks.
LONGEST_PERIOD_TICKS = 4800
ROUNDING_ERROR = 1e-6


@dataclass(frozen=True)
class Ticks:
    """Arrivals and walks are rounded up and departures down, so every connection found can be made."""

    period: int
    per_minute: float

    @classmethod
    def of(cls, period_minutes: float, per_minute: float = TICKS_PER_MINUTE) -> "Ticks":
        period = min(max(round(period_minutes * per_minute), 1), LONGEST_PERIOD_TICKS)
        return cls(period, period / period_minutes)

    @classmethod
    def fitting(cls, period_minutes: float, units_per_minute: float) -> "Ticks":
        """A timetable's unit is a whole number of these, unless it is much shorter than usual."""
        if units_per_minute > 2 * TICKS_PER_MINUTE:
            return cls.of(period_minutes)
        return cls.of(period_minutes, units_per_minute * np.ceil(TICKS_PER_MINUTE / units_per_minute))

    def up(self, minutes: Array | float) -> Array:
        return np.ceil(np.asarray(minutes) * self.per_minute - ROUNDING_ERROR).astype(np.int32)

    def down(self, minutes: Array | float) -> Array:
        return np.floor(np.asarray(minutes) * self.per_minute + ROUNDING_ERROR).astype(np.int32)

    def evenly(self, first: int | Array, trips: int) -> Array:
        """When the trips start. Given several first starts, a row for each."""
        return (np.add.outer(first, np.arange(trips) * self.period // trips) % self.period).astype(np.int32)


# The columns of an array of calls. Times are ticks since the trip's start.
STOP, ARRIVAL, DEPARTURE, MAY_BOARD, MAY_ALIGHT = COLUMNS = range(5)


def call_array(stop: Array, arrival: Array, departure: Array, may_board: Array, may_alight: Array) -> Array:
    calls = np.column_stack((stop, arrival, departure, may_board, may_alight)).astype(np.int32)
    calls[-1, MAY_BOARD] = calls[0, MAY_ALIGHT] = False
    calls[-1, DEPARTURE] = calls[-1, ARRIVAL]
    return calls


class Run(NamedTuple):
    """One direction of a line."""

    calls: Array
    starts: Array  # of its trips in the period


class Service(NamedTuple):
    calls: Array
    first_call: Array  # of each run, and the number of calls
    starts: Array
    first_trip: Array  # of each run, and the number of trips
    period: int

    @classmethod
    def of(cls, runs: Sequence[Run], period: int) -> "Service":
        return cls(
            np.concatenate([np.empty((0, len(COLUMNS)), np.int32), *(run.calls for run in runs)]),
            np.cumsum([0, *(len(run.calls) for run in runs)]),
            np.concatenate([np.empty(0, np.int32), *(run.starts for run in runs)]),
            np.cumsum([0, *(len(run.starts) for run in runs)]),
            period,
        )

    def rewound(self) -> "Service":
        """With time running backwards, so that journeys from a place are found as those to it are."""
        duration = self.calls[self.first_call[1:] - 1, ARRIVAL]
        calls = self.calls[:, [STOP, DEPARTURE, ARRIVAL, MAY_ALIGHT, MAY_BOARD]]
        times = slice(ARRIVAL, DEPARTURE + 1)
        calls[:, times] = duration.repeat(np.diff(self.first_call))[:, None] - calls[:, times]
        starts = -(self.starts + duration.repeat(np.diff(self.first_trip))) % self.period
        return Service(
            np.ascontiguousarray(calls[::-1]),
            self.first_call[-1] - self.first_call[::-1],
            np.ascontiguousarray(starts[::-1], np.int32),
            self.first_trip[-1] - self.first_trip[::-1],
            self.period,
        )
