"""Time-distance diagrams of a plan's trips."""

from functools import partial

import numpy as np

from transitplan.report.diagrams.courses import MOST_PANELS, by_course, panels, places_on
from transitplan.report.diagrams.stop_axis import (
    AROUND_PLOT,
    TALLEST,
    diagram_height,
    labelled_places,
    stops_downwards,
)
from transitplan.report.diagrams.window_trips import Trips, window_trips
from transitplan.report.figure import BLUE, CLOCK, RED, Figure, View, Views, figure, plain, strokes
from transitplan.report.subject import Subject
from transitplan.report.wording import counted
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.views.window import Window

# A variant with fewer of its stops on another's course gets a diagram of its own.
LEAST_SHARE_ON_COURSE = 0.7
# A longer course is drawn through its labelled stops only, as a printed timetable lists its timing points.
MOST_STOPS_DRAWN = 30
TALLEST_PANEL = 440


def timetable_views(subject: Subject) -> Views:
    window, trips = window_trips(subject.plan, subject.names)
    return {
        subject.names.name(route_id): partial(_view, subject, route_id, trips[route_id], window)
        for route_id in sorted(trips, key=subject.rank)
    }


def _view(subject: Subject, route_id: str, trips: list[Trips], window: Window) -> View:
    courses = by_course(trips, least_share=LEAST_SHARE_ON_COURSE)
    courses.sort(key=lambda course: -sum(len(alike.times) for alike in course[1]))
    tallest = TALLEST_PANEL if courses[1:] else TALLEST
    figures = {
        place: _diagram(subject, *course, window, tallest)
        for place, course in zip(panels("timetable"), courses, strict=False)
    }
    spans = np.array([(times[0, 1], times[-1, 0]) for alike in trips for times in alike.times])
    caption = (
        f"Route {subject.names.name(route_id)} starts {counted((spans[:, 0] >= window.start).sum(), 'trip')} "
        f"from {format_clock(window.start)} to {format_clock(window.end)}, all directions together; "
        f"the longest takes {np.diff(spans).max():.1f} minutes."
    )
    if rare := len(courses[MOST_PANELS:]):
        caption += f" Left out: {counted(rare, 'rarer variant')}."
    return View(figures, caption)


def _diagram(subject: Subject, course: list[str], trips: list[Trips], window: Window, tallest: int) -> Figure:
    names, km = [subject.stop_names[stop] for stop in course], subject.distances(course)
    height, laid = diagram_height(names, tallest), [(alike, places_on(course, alike)) for alike in trips]
    is_short = len(course) <= MOST_STOPS_DRAWN
    drawn = set(range(len(course)) if is_short else labelled_places(km, height - AROUND_PLOT))
    drawn |= {end(places.values()) for _, places in laid for end in (min, max)}
    paths: tuple[list[np.ndarray], list[np.ndarray]] = ([], [])
    for alike, places in laid:
        calls = [call for call, place in places.items() if place in drawn]
        at = km[[places[call] for call in calls]]
        paths[int(at[0] > at[-1])].extend(_path(times[calls], at, window) for times in alike.times)
    traces = [
        strokes(own, 2)
        | {"name": f"Towards {plain(end, 26)}", "line": {"color": colour, "width": 1.5}}
        | {"hovertemplate": "%{y}, %{x}<extra></extra>"}
        for own, colour, end in zip(paths, (BLUE, RED), (names[-1], names[0]), strict=True)
        if own
    ]
    stops = stops_downwards(names, km, height, drawn)
    return figure(traces, height, xaxis=CLOCK | {"range": list(window)}, yaxis=stops, showlegend=True)


def _path(times: np.ndarray, km: np.ndarray, window: Window) -> np.ndarray:
    """The part within the window, and a point beyond it on either side."""
    stands = np.column_stack([np.ones(len(km), bool), times[:, 1] > times[:, 0]]).ravel()
    points = np.column_stack([times.ravel(), km.repeat(2)])[stands]
    first, last = np.searchsorted(points[:, 0], window)
    return points[max(first - 1, 0) : last + 1]
