"""Time-distance diagrams of the periodic timetable."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from transitplan.report.diagrams.courses import longest_course, places_on
from transitplan.report.diagrams.stop_axis import diagram_height, stops_downwards
from transitplan.report.diagrams.trips import Trip
from transitplan.report.figure import BLUE, RED, View, Views, axis, figure, plain, strokes
from transitplan.report.subject import Subject
from transitplan.report.wording import counted

LEAST_MINUTES_SHOWN = 30


def timetable_views(subject: Subject) -> Views:
    trips = subject.trips
    return {
        line_id: partial(_view, subject, line_id, trips[line_id]) for line_id in subject.busiest_first(trips)
    }


def _view(subject: Subject, line_id: str, trips: list[Trip]) -> View:
    (clock,) = subject.plan.tables["clock"].itertuples()
    period = clock.period / clock.units_per_minute
    span = period * math.ceil(LEAST_MINUTES_SHOWN / period)
    course = longest_course(trips)
    names, km = [subject.stop_names[stop] for stop in course], subject.distances(course)
    traces = []
    for direction, (colour, end) in enumerate(((BLUE, names[-1]), (RED, names[0]))):
        paths = [_path(trip, course, km) for trip in trips if trip.direction == direction]
        if copies := [copy for path in paths for copy in _repeated(path, period, span)]:
            traces.append(
                strokes(copies, 2)
                | {"name": f"Towards {plain(end, 26)}", "line": {"color": colour, "width": 1.5}}
                | {"hovertemplate": "%{y}, minute %{x}<extra></extra>"}
            )
    minutes = axis("Minutes from the start of the period", range=[0, span])
    diagram = figure(
        traces, diagram_height(names), xaxis=minutes, yaxis=stops_downwards(names, km), showlegend=True
    )
    longest = max(trip.arrivals[-1] - trip.departures[0] for trip in trips)
    caption = (
        f"Line {line_id} makes {counted(len(trips), 'trip')} in {period:g} minutes, all directions together"
    )
    return View({"timetable": diagram}, f"{caption}; the longest takes {longest:.1f} minutes.")


def _path(trip: Trip, course: list[str], km: np.ndarray) -> np.ndarray:
    points = [
        (minute, km[place])
        for call, place in places_on(course, trip).items()
        for minute in dict.fromkeys((trip.arrivals[call], trip.departures[call]))
    ]
    return np.array(points).reshape(-1, 2)


def _repeated(path: np.ndarray, period: float, span: float) -> Iterator[np.ndarray]:
    """The parts within the span of this trip and of its repeats in earlier and later periods."""
    if len(path) < 2:
        return
    for shift in np.arange(-(path[-1, 0] // period), round(span / period)) * period:
        first, last = np.searchsorted(path[:, 0] + shift, [0, span])
        yield path[max(first - 1, 0) : last + 1] + np.array([shift, 0])
