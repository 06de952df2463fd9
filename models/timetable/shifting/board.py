"""A timetable whose patterns can each be shifted as a whole."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from transitplan.models.common.periodic.patterns import call_arrays, group_routes
from transitplan.models.common.periodic.routes import Garage, Route
from transitplan.models.common.periodic.service import Run, Ticks
from transitplan.models.timetable.problem import Array, Problem
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.timetable import TIMETABLE
from transitplan.schemas.views.rollout import period_calls

# A pattern moves in the longest of these steps that cuts its headway into enough parts.
STEP_MINUTES, FEWEST_STEPS = (1, 1 / 2, 1 / 4), 20
MOST_SHIFTS = 128


@dataclass(frozen=True, eq=False)
class ShiftedRoute(Route):
    rows: tuple[int, ...]  # of `patterns`
    shifts: tuple[int, ...]  # in the timetable's units


class Board:
    def __init__(self, problem: Problem, times: Array, tables: Tables, settings: Settings) -> None:
        self.problem, self._times = problem, times
        self.garage = Garage(
            tables, settings, Ticks.fitting(settings.period_minutes, problem.units_per_minute)
        )
        patterns = pd.Index(tables["patterns"]["pattern_id"])
        self._pattern = patterns.get_indexer(problem.events["pattern_id"])
        calls = tables["patterns"][["pattern_id"]].merge(
            period_calls({**tables, "timetable": timetable_of(problem, times)})
        )
        start = calls.groupby("trip")["departure"].transform("first")
        firsts = (start * problem.units_per_minute).round().astype(int)[~calls["trip"].duplicated()]
        self._starts = [units.to_numpy() for _, units in firsts.groupby(calls["pattern_id"], sort=False)]
        is_first_trip = calls["trip"] == calls.groupby("pattern_id")["trip"].transform("first")
        one_trip = calls.assign(arrival=calls["arrival"] - start, departure=calls["departure"] - start)[
            is_first_trip
        ]
        self.calls = call_arrays(one_trip, tables["stops"], self.garage)
        runs = [Run(calls, self.timings(row, np.zeros(1, int))[0]) for row, calls in enumerate(self.calls)]
        self.routes = tuple(
            ShiftedRoute(route.runs, route.vehicle_type, rows, (0,) * len(rows))
            for rows, route in group_routes(tables, runs, self.garage)
        )
        tail, head = self._pattern[problem.tail], self._pattern[problem.head]
        self.between = np.flatnonzero(tail != head)
        self._binding = np.intersect1d(self.between, problem.binding)

    @property
    def events(self) -> int:
        return len(self._times) // 2

    @property
    def vehicles(self) -> int:
        return self.garage.count(self.routes)

    def shifted(self, route: ShiftedRoute, shifts: Sequence[int]) -> ShiftedRoute:
        runs = tuple(
            Run(self.calls[row], self.timings(row, np.array([shift]))[0])
            for row, shift in zip(route.rows, shifts, strict=True)
        )
        return ShiftedRoute(runs, route.vehicle_type, route.rows, tuple(map(int, shifts)))

    def timings(self, row: int, shifts: Array) -> Array:
        """For each shift, the ticks at which the pattern's trips start."""
        ticks = self.garage.ticks
        starts = np.add.outer(shifts, self._starts[row]) * ticks.period / self.problem.period
        return (starts.round() % ticks.period).astype(np.int32)

    def options(self, route: ShiftedRoute, side: int, random: np.random.Generator) -> Array:
        """Shifts of one direction, in whole steps from its present one, which comes first."""
        per_minute, period, row = self.problem.units_per_minute, self.problem.period, route.rows[side]
        headway = period / len(self._starts[row])
        fitting = (minutes for minutes in STEP_MINUTES if minutes * per_minute * FEWEST_STEPS <= headway)
        step = max(round(next(fitting, STEP_MINUTES[-1]) * per_minute), 1)
        steps = np.arange(0, headway, step).astype(int)
        if len(steps) > MOST_SHIFTS:
            steps = np.append(0, random.choice(steps[1:], MOST_SHIFTS, replace=False))
        return route.shifts[side] + steps

    def turning_straight_back(self, route: ShiftedRoute) -> int:
        """The shift of the way back with which it leaves as soon as the way out's first vehicle can."""
        out, back = route.runs
        ready = out.starts[0] + self.garage.busy_ticks(out.calls, back.calls)
        units = np.ceil(ready * self.problem.period / self.garage.ticks.period - 1e-6)
        return int(units - self._starts[route.rows[1]][0])

    def shifts(self, routes: Sequence[ShiftedRoute]) -> Array:
        shifts = np.zeros(len(self.calls), np.int64)
        for route in routes:
            shifts[list(route.rows)] = route.shifts
        return shifts

    def times(self, shifts: Array) -> Array:
        """Of the events."""
        return (self._times + shifts[self._pattern]) % self.problem.period

    def keeps_bounds(self, shifts: Array) -> bool:
        return bool((self.slack(shifts, self._binding) <= self.problem.span[self._binding]).all())

    def allowed(self, row: int, options: Array, shifts: Array) -> Array:
        """Whether each option for one pattern keeps its headways to the others."""
        activities, slack = self.slack_by_option(row, options, shifts, self._binding)
        return np.asarray((slack <= self.problem.span[activities]).all(axis=1))

    def slack(self, shifts: Array, activities: Array) -> Array:
        tail, head = self.problem.tail[activities], self.problem.head[activities]
        moved = shifts[self._pattern[head]] - shifts[self._pattern[tail]]
        return (self.problem.slack(self._times, activities) + moved) % self.problem.period

    def slack_by_option(self, row: int, options: Array, shifts: Array, among: Array) -> tuple[Array, Array]:
        """The activities that join the pattern to another, and their slack: a row for each option."""
        ends = (self._pattern[end[among]] == row for end in (self.problem.head, self.problem.tail))
        sign = np.subtract(*ends, dtype=np.int64)
        activities = among[sign != 0]
        moved = np.outer(options - shifts[row], sign[sign != 0])
        return activities, (self.slack(shifts, activities) + moved) % self.problem.period


def timetable_of(problem: Problem, times: Array) -> pd.DataFrame:
    return TIMETABLE.frame({"event_id": problem.events["event_id"], "time": times})
