"""Each route with its loads, from the latest stage that knows them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from transitplan.report.diagrams.courses import by_course, places_on, scheduled_courses
from transitplan.report.diagrams.event_trips import event_trips
from transitplan.report.route_names import RouteNames
from transitplan.schemas.plan import Plan


class Run(NamedTuple):
    """A pattern or a trip. What is not known counts as 0."""

    direction: int
    stops: list[str]
    passengers: ArrayLike = 0
    capacity: ArrayLike = 0


class Course(NamedTuple):
    stops: list[str]
    passengers: np.ndarray
    """By direction and segment, both in the order of `stops`."""
    capacity: np.ndarray


@dataclass(frozen=True)
class Route:
    route_id: str
    name: str
    colour: str
    courses: list[Course]
    """Busiest first. Directions that use the same stops share one."""

    @cached_property
    def passengers(self) -> float:
        """Summed over its segments."""
        return sum(course.passengers.sum() for course in self.courses)


def routes_of(plan: Plan, names: RouteNames) -> list[Route]:
    """Busiest first."""
    is_assigned = "segment_loads" in plan.tables
    by_line = _assigned_runs(plan) if is_assigned else _timetabled_runs(plan) or _planned_runs(plan)
    scheduled = scheduled_courses(plan.tables) if is_assigned else {}
    lines: dict[str, list[str]] = {}
    for line_id in by_line:
        lines.setdefault(names.route_of(line_id), []).append(line_id)
    routes = []
    for route_id, own in lines.items():
        runs = [run for line_id in own for run in by_line[line_id]]
        laid = by_course(runs, [scheduled[line_id] for line_id in own if line_id in scheduled])
        courses = sorted((_loaded(*course) for course in laid), key=lambda course: -course.passengers.sum())
        routes.append(Route(route_id, names.name(route_id), names.colour(route_id), courses))
    return sorted(routes, key=lambda route: -route.passengers)


def _loaded(course: list[str], runs: list[Run]) -> Course:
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
    return Course(course, *totals)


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


def _timetabled_runs(plan: Plan) -> dict[str, list[Run]]:
    places = {}
    if (lines := plan.tables.get("lines")) is not None:
        places = lines.set_index("line_id")["capacity"].fillna(plan.settings.vehicle.capacity).to_dict()
    return {
        line_id: [Run(trip.direction, trip.stops, trip.passengers, places.get(line_id, 0)) for trip in own]
        for line_id, own in event_trips(plan.tables).items()
    }


def _planned_runs(plan: Plan) -> dict[str, list[Run]]:
    """The lines as planned, given or designed; failing those, as scheduled."""
    names = ["line_stops"] if "lines" in plan.manifests else ["line_stops", "alignments"]
    courses: dict[str, list[str]] = {}
    for calls in (plan.tables[name] for name in names if name in plan.tables):
        courses |= calls.sort_values("sequence").groupby("line_id")["stop_id"].agg(list).to_dict()
    return {
        line_id: [Run(0, stops)] for line_id, stops in (courses or scheduled_courses(plan.tables)).items()
    }
