"""Maps of a large network. Strokes keep their width as the reader zooms in, and take few bytes."""

from collections.abc import Iterable

import numpy as np

from transitplan.report.figure import Figure, Trace, View, plain
from transitplan.report.labels import place_badges
from transitplan.report.maps.base_map import along, full_map, hover_points, idle_links
from transitplan.report.maps.map_stops import stop_traces
from transitplan.report.maps.positions import Positions
from transitplan.report.maps.segments import Segment, links_of
from transitplan.report.subject import Subject
from transitplan.report.wording import counted

MOST_ROUTES_DRAWN, MOST_ROUTES_NAMED = 150, 70
LONGEST_NAME_IN_LEGEND = 8  # all its entries are as wide as the widest
MOST_LINKS_DESCRIBED = 300
THINNEST, WIDEST_ROUTE, WIDEST_LOAD = 1.5, 5, 8
STOP_SIZE = 2
NO_INK = np.empty((0, 2))


def dense_routes(subject: Subject, positions: Positions) -> View:
    """The busiest routes lie beneath and are the widest, so that they show beside the others."""
    routes = subject.routes[:MOST_ROUTES_DRAWN]
    named, most = routes[:MOST_ROUTES_NAMED], routes[0].passengers or np.inf
    has_legend = routes == named and all(len(route.name) <= LONGEST_NAME_IN_LEGEND for route in routes)
    ranks = {name: rank for rank, name in enumerate(sorted(route.name for route in routes))}
    traces = [
        along(links_of(route), positions)
        | {"line": {"color": route.colour, "width": _width(route.passengers / most, WIDEST_ROUTE)}}
        | {"name": plain(route.name, 40), "legendrank": ranks[route.name], "showlegend": has_legend}
        | {"hoverinfo": "all", "hovertemplate": "Route %{fullData.name}<extra></extra>"}
        for route in routes
    ]
    paths = {route.name: positions.of(route.courses[0].stops) for route in named}
    badges = place_badges(paths, {route.name: route.colour for route in named}, NO_INK)
    caption = (
        f"{counted(len(subject.routes), 'route')}; a busier one is wider, and links without one are grey."
    )
    if len(routes) < len(subject.routes):
        caption = f"The {len(routes)} busiest of {caption}"
    caption += " Drag to zoom in, and hover for a route's name."
    if has_legend:
        caption += " Double-click a route in the legend to see it alone."
    idle = [trace | {"showlegend": False} for trace in idle_links(subject, positions)]
    stops = small_stops(subject, positions)
    return View({"map": full_map([*idle, *stops, *traces], positions, badges)}, caption)


def dense_loads(
    subject: Subject,
    positions: Positions,
    loads: list[Segment],
    classes: Iterable[tuple[np.ndarray, str, str]],
) -> Figure:
    """Each class is a mask of the loads, a name and a colour."""
    most = max(load.passengers for load in loads) or 1
    widths = np.round([_width(load.passengers / most, WIDEST_LOAD) for load in loads])
    traces: list[Trace] = []
    for mask, name, colour in classes:
        for number, width in enumerate(np.unique(widths[mask]).tolist()):
            links = (loads[row].link for row in np.flatnonzero(mask & (widths == width)))
            legend = {"name": name, "legendgroup": name, "showlegend": not number}
            traces.append(along(links, positions) | legend | {"line": {"color": colour, "width": width}})
    fullest = sorted(loads, key=lambda load: (load.share_taken, load.passengers))[-MOST_LINKS_DESCRIBED:]
    middles = positions.ends_of(load.link for load in fullest).mean(axis=1)
    stops = small_stops(subject, positions)
    return full_map([*stops, *traces, hover_points(middles, fullest, subject)], positions)


def small_stops(subject: Subject, positions: Positions) -> list[Trace]:
    """To lie beneath the service, and give their names on hover."""
    return [trace | {"showlegend": False} for trace in stop_traces(subject, positions, NO_INK, STOP_SIZE)]


def _width(share: float, widest: float) -> float:
    return round(THINNEST + (widest - THINNEST) * share, 1)
