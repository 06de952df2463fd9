"""Load against capacity along each route."""

from functools import partial

import numpy as np

from transitplan.report.diagrams.courses import MOST_PANELS, panels
from transitplan.report.diagrams.stop_axis import stop_axis
from transitplan.report.figure import INK, Figure, Trace, View, Views, axis, figure, paler, plain, rounded
from transitplan.report.maps.base_map import along, map_figure
from transitplan.report.maps.map_stops import MOST_STOPS_NAMED
from transitplan.report.maps.positions import Positions
from transitplan.report.maps.segments import links_of, segments_of
from transitplan.report.route_loads import Course, Route
from transitplan.report.subject import Subject
from transitplan.report.wording import counted

HEIGHT, PANEL_HEIGHT = 440, 340
PLOT_WIDTH, ROOM_FOR_FIRST_LABEL = 300, 120
LOCATOR_PIXELS = 260  # of the full map, at least
WAY_BACK_OPACITY = 0.55


def load_views(subject: Subject, positions: Positions, outline: Trace) -> Views:
    if not any(route.passengers for route in subject.routes):
        return {}
    return {route.name: partial(_view, subject, route, positions, outline) for route in subject.routes}


def _view(subject: Subject, route: Route, positions: Positions, outline: Trace) -> View:
    figures = {
        place: _profile(subject, route, course)
        for place, course in zip(panels("loads"), route.courses, strict=False)
    }
    return View(
        {"locator": _locator(subject, route, positions, outline), **figures}, _caption(subject, route)
    )


def _locator(subject: Subject, route: Route, positions: Positions, outline: Trace) -> Figure:
    stops = [route.courses[0].stops[end] for end in (0, -1)]
    ends, names = positions.of(stops), [plain(subject.stop_names[stop], 18) for stop in dict.fromkeys(stops)]
    sides = ["bottom center", "top center"][:: 1 if ends[0, 1] < ends[1, 1] else -1]
    traces = [
        outline,
        along(links_of(route), positions, 0) | {"line": {"color": route.colour, "width": 4}},
        {"x": rounded(ends[:, 0]), "y": rounded(ends[:, 1]), "mode": "markers+text", "hoverinfo": "skip"}
        | {"text": names, "textposition": sides, "cliponaxis": False, "marker": {"color": INK}},
    ]
    layout = _around(route, positions) if len(positions.rows) > MOST_STOPS_NAMED else {}
    return map_figure(traces, HEIGHT, showlegend=False, margin={"l": 36, "r": 36}, **layout)


def _around(route: Route, positions: Positions) -> dict[str, object]:
    """In the whole of a large network, a route would be a speck."""
    points = positions.of(stop for course in route.courses for stop in course.stops)
    middle = (points.min(axis=0) + points.max(axis=0)) / 2
    half = np.maximum(0.6 * np.ptp(points, axis=0), LOCATOR_PIXELS / 2)
    across, up = (
        {"visible": False, "range": rounded(ends)} for ends in np.transpose([middle - half, middle + half])
    )
    return {"xaxis": across, "yaxis": up | {"scaleanchor": "x"}}


def _profile(subject: Subject, route: Route, course: Course) -> Figure:
    """The way out stands above the axis and the way back below it."""
    names, traces = [subject.stop_names[stop] for stop in course.stops], list[Trace]()
    ways = (1, route.colour, names[-1]), (-1, paler(route.colour, WAY_BACK_OPACITY), names[0])
    for direction, (sign, colour, end) in enumerate(ways):
        passengers, capacity = course.passengers[direction], course.capacity[direction]
        if passengers.any() or capacity.any():
            traces.append(
                {"type": "bar", "name": f"Towards {plain(end, 26)}", "x0": 0.5}
                | {"y": rounded(sign * passengers, 1), "marker": {"color": colour}}
                | {"hovertemplate": "%{y:(,} passengers<extra></extra>"}
            )
        if capacity.any():
            steps = np.append(capacity, capacity[-1])
            traces.append(
                {"name": "Places", "mode": "lines", "y": rounded(sign * steps), "showlegend": len(traces) < 2}
                | {"line": {"color": INK, "dash": "dash", "shape": "hv", "width": 1.5}}
                | {"hovertemplate": "%{y:(,} places<extra></extra>"}
            )
    places = np.arange(len(names), dtype=float)
    stops = stop_axis(names, places, PLOT_WIDTH) | {"tickangle": -45, "showgrid": True}
    most = max(course.passengers.max(), course.capacity.max())
    load = axis(f"Passengers {subject.period}", **_unsigned_ticks(most))
    height = PANEL_HEIGHT if route.courses[1:] else HEIGHT
    layout = {"barmode": "relative", "bargap": 0.08, "margin": {"l": ROOM_FOR_FIRST_LABEL}}
    return figure(traces, height, xaxis=stops, yaxis=load, showlegend=True, **layout)


def _unsigned_ticks(most: float) -> dict[str, list[float] | list[str]]:
    step = float(f"{max(most, 1) / 3:.1g}")
    values = [round(step * k, 1) for k in range(-4, 5)]
    return {"tickvals": values, "ticktext": [f"{abs(value):,.10g}" for value in values]}


def _caption(subject: Subject, route: Route) -> str:
    if not route.passengers:
        return f"Nobody rides route {route.name}."
    fullest = max(segments_of(route), key=lambda load: (load.share_taken, load.passengers))
    start, end = subject.stop_names[fullest.from_stop], subject.stop_names[fullest.to_stop]
    places = f" in {fullest.capacity:,.0f} places ({fullest.share_taken:.0%})" if fullest.capacity else ""
    load = f"{counted(fullest.passengers, 'passenger')} {subject.period}{places}"
    quiet = len(route.courses[MOST_PANELS:])
    left_out = f" Left out: {counted(quiet, 'quieter variant')}." if quiet else ""
    return f"Route {route.name} is fullest from {start} to {end}: {load}.{left_out}"
