"""Runs that share their vehicles, and how many vehicles they need."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd

from transitplan.models.blocks import Fleet
from transitplan.models.blocks.spans import vehicle_types
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.service import ARRIVAL, STOP, Run, Ticks
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.window import score_window

# A short window can hide vehicles that a service needs once it repeats all day.
FEWEST_PERIODS_COUNTED = 4
# Two runs are each other's way back if the empty runs between them take at most this share of their time.
MOST_EMPTY_SHARE = 0.15


@dataclass(frozen=True, eq=False)
class Route:
    """A way out and a way back, or one run alone."""

    runs: tuple[Run, ...]
    vehicle_type: int


class Garage:
    """The one vehicle count, for periodic runs."""

    def __init__(self, tables: Tables, settings: Settings, ticks: Ticks | None = None) -> None:
        self._tables, self._fleet = tables, Fleet(tables, settings)
        self.ticks, self._period = ticks or Ticks.of(settings.period_minutes), settings.period_minutes
        start, end = score_window(tables, settings)
        self._span = start, max(end, start + FEWEST_PERIODS_COUNTED * self._period)
        self.turnaround = self._fleet.turnaround
        self._types: dict[str, int] = {}
        self.empty_minutes = cache(self._empty_minutes)

    def types_of(self, patterns: pd.DataFrame, pattern_stops: pd.DataFrame) -> Array:
        calls = pattern_stops.rename(columns={"pattern_id": "trip_id"})
        names = vehicle_types(patterns.set_index("pattern_id"), calls, self._tables)
        return np.array([self._types.setdefault(name, len(self._types)) for name in names])

    def count(self, routes: Sequence[Route]) -> int:
        rows = [
            (run.calls[-1, ARRIVAL], run.calls[0, STOP], run.calls[-1, STOP], route.vehicle_type, number)
            for number, route in enumerate(routes)
            for run in route.runs
        ]
        if not rows:
            return 0
        starts = [run.starts for route in routes for run in route.runs]
        duration, *trips = np.repeat(np.array(rows, np.int64), list(map(len, starts)), axis=0).T
        (opens, closes), duration = self._span, duration / self.ticks.per_minute
        periods = np.arange((opens - duration.max()) // self._period, closes / self._period)
        start = periods[:, None] * self._period + np.concatenate(starts) / self.ticks.per_minute
        lap, trip = np.nonzero((start < closes) & (start + duration > opens))
        start = start[lap, trip]
        return self._fleet.count(start, start + duration[trip], *(column[trip] for column in trips))

    def busy_ticks(self, calls: Array, following: Array) -> float:
        """From the start of one run until the vehicle is ready for the following one."""
        end = calls[-1, STOP]
        minutes = self.turnaround[end] + self.empty_minutes(end, following[0, STOP])
        return calls[-1, ARRIVAL] + minutes * self.ticks.per_minute

    def least_vehicles(self, runs: Sequence[Run]) -> float:
        """With nobody standing idle. Trips that have no way back in service return empty."""
        shared = min(len(run.starts) for run in runs)
        ticks = 0.0
        for run, following in zip(runs, runs[::-1], strict=True):
            ticks += shared * self.busy_ticks(run.calls, following.calls)
            if surplus := len(run.starts) - shared:
                ticks += surplus * self.busy_ticks(run.calls, run.calls)
        return ticks / self.ticks.period

    def likely_vehicles(self, runs: Sequence[Run]) -> float:
        """What a route adds to the count: other routes can use about half of its vehicles' idle time."""
        least, (out, back) = self.least_vehicles(runs), (runs[0], runs[-1])
        if out is back or len(out.starts) != len(back.starts):
            return least
        own = self.own_vehicles((out.calls, back.calls), (out.starts[:1], back.starts[:1]), len(out.starts))
        return (least + own.item()) / 2

    def own_vehicles(self, calls: Sequence[Array], firsts: Sequence[Array], trips: int) -> Array:
        """Of a route that keeps its vehicles to itself, by when its first trips start out and back."""
        out, back = (self.busy_ticks(one, other) for one, other in (calls, calls[::-1]))
        headway, later = self.ticks.period / trips, firsts[1] - firsts[0][:, None]
        return np.ceil((out - later) / headway - 1e-6) + np.ceil((back + later) / headway - 1e-6)

    def paired(self, runs: Sequence[Run], groups: Sequence[object]) -> list[tuple[int, ...]]:
        """The runs by position, each with its way back if its group has one."""
        members: dict[object, list[int]] = {}
        for run, group in enumerate(groups):
            members.setdefault(group, []).append(run)
        offers = [
            (abs(len(runs[out].starts) - len(runs[back].starts)), share, out, back)
            for group in members.values()
            for out, back in combinations(group, 2)
            if (share := self._empty_share(runs[out].calls, runs[back].calls)) <= MOST_EMPTY_SHARE
        ]
        single, pairs = set(range(len(runs))), list[tuple[int, ...]]()
        for _, _, out, back in sorted(offers):
            if {out, back} <= single:
                single -= {out, back}
                pairs.append((out, back))
        return sorted(pairs + [(run,) for run in single])

    def _empty_share(self, out: Array, back: Array) -> float:
        empty = sum(
            self.empty_minutes(one[-1, STOP], other[0, STOP]) for one, other in ((out, back), (back, out))
        )
        return empty * self.ticks.per_minute / max(out[-1, ARRIVAL] + back[-1, ARRIVAL], 1)

    def _empty_minutes(self, end: int, start: int) -> float:
        """A period stands in where there is no way, since the count then needs other vehicles."""
        minutes = self._fleet.empty_minutes(np.array([end]), np.array([start])).item()
        return minutes if np.isfinite(minutes) else self._period
