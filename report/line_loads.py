"""Each line with its loads, from the latest stage that knows them."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from transitplan.report.diagrams.courses import longest_course, places_on, scheduled_courses
from transitplan.report.diagrams.trips import Trip
from transitplan.schemas.plan import Plan


class Run(NamedTuple):
    """A pattern or a trip. What is not known counts as 0."""

    direction: int
    stops: list[str]
    passengers: ArrayLike = 0
    capacity: ArrayLike = 0


@dataclass(frozen=True)
class Line:
    line_id: str
    stops: list[str]
    passengers: np.ndarray
    """By direction and segment, both in the order of `stops`."""
    capacity: np.ndarray


def lines_of(plan: Plan, trips: Mapping[str, list[Trip]]) -> list[Line]:
    """Busiest first."""
    tables = plan.tables
    if "segment_loads" in tables:
        runs = _assigned_runs(plan)
    elif trips:
        runs = _timetabled_runs(plan, trips)
    else:
        runs = _planned_runs(plan)
    courses = scheduled_courses(tables) if "segment_loads" in tables else {}
    lines = [_line(name, courses.get(name) or longest_course(own), own) for name, own in runs.items()]
    return sorted(lines, key=lambda line: -line.passengers.sum())


def _line(line_id: str, course: list[str], runs: list[Run]) -> Line:
    totals = np.zeros((2, 2, len(course) - 1))
    for run in runs:
        values = np.array([np.broadcast_to(v, len(run.stops) - 1) for v in (run.passengers, run.capacity)])
        places = places_on(course, run)
        # A run that skips stops loads every segment that it passes.
        calls = [call for call, later in pairwise(places) for _ in range(abs(places[later] - places[call]))]
        if calls:
            first, *_, last = places.values()
            segments = np.arange(first, last) if first < last else np.arange(first - 1, last - 1, -1)
            totals[:, int(first > last), segments] += values[:, calls]
    return Line(line_id, course, *totals)


def _assigned_runs(plan: Plan) -> dict[str, list[Run]]:
    segments = plan.tables["segment_loads"].sort_values("sequence", kind="stable")
    starts, ends = (segments[column].to_numpy(object) for column in ("from_stop", "to_stop"))
    passengers, capacity = (segments[column].to_numpy() for column in ("passengers", "capacity"))
    rows_of, runs = segments.groupby("pattern_id").indices, dict[str, list[Run]]()
    for pattern in plan.tables["patterns"].itertuples():
        if (rows := rows_of.get(pattern.pattern_id)) is not None:
            run = Run(pattern.direction, [*starts[rows], ends[rows[-1]]], passengers[rows], capacity[rows])
            runs.setdefault(pattern.line_id, []).append(run)
    return runs


def _timetabled_runs(plan: Plan, trips: Mapping[str, list[Trip]]) -> dict[str, list[Run]]:
    places = {}
    if (lines := plan.tables.get("lines")) is not None:
        places = lines.set_index("line_id")["capacity"].fillna(plan.settings.vehicle.capacity).to_dict()
    return {
        line_id: [Run(trip.direction, trip.stops, trip.passengers, places.get(line_id, 0)) for trip in own]
        for line_id, own in trips.items()
    }


def _planned_runs(plan: Plan) -> dict[str, list[Run]]:
    """The lines as planned, given or designed; failing those, as scheduled."""
    names = ["line_stops"] if "lines" in plan.manifests else ["line_stops", "alignments"]
    courses: dict[str, list[str]] = {}
    for name in names:
        calls: pd.DataFrame | None = plan.tables.get(name)
        if calls is not None:
            courses |= calls.sort_values("sequence").groupby("line_id")["stop_id"].agg(list).to_dict()
    return {
        line_id: [Run(0, stops)] for line_id, stops in (courses or scheduled_courses(plan.tables)).items()
    }
