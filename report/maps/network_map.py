"""The map of a plan: its routes, or how full its links are."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from transitplan.report.figure import BLUE, ORANGE, SKY, Figure, Trace, View, Views, plain
from transitplan.report.labels import badge_ink, place_badges
from transitplan.report.maps.bands import Bands, lay_bands
from transitplan.report.maps.base_map import MOST_LINKS, full_map, hover_points, idle_links
from transitplan.report.maps.dense_map import dense_loads, dense_routes
from transitplan.report.maps.map_stops import stop_traces
from transitplan.report.maps.positions import Positions
from transitplan.report.maps.segments import Segment, busier_direction, segments_of, together
from transitplan.report.subject import Subject
from transitplan.report.wording import counted

# Beyond these, bands side by side could not be told apart.
MOST_ROUTES_AS_BANDS, MOST_LINKS_AS_BANDS = 24, 400
# The highest load factor of each class.
CROWDING = (
    (0.5, "Up to 50% full", SKY),
    (0.85, "50 to 85%", BLUE),
    (1.005, "85 to 100%", ORANGE),
    (np.inf, "Overloaded", "#7a1405"),
)


def map_views(subject: Subject, positions: Positions) -> Views:
    if subject.links.empty and not subject.routes:
        return {}
    is_dense = len(subject.routes) > MOST_ROUTES_AS_BANDS or len(subject.served_links) > MOST_LINKS_AS_BANDS
    views: Views = {"Routes": partial(dense_routes if is_dense else _routes_view, subject, positions)}
    if loads := _link_loads(subject):
        label = "Crowding" if any(load.capacity for load in loads) else "Loads"
        views[label] = partial(_crowding_view, subject, positions, loads)
    return views


def _routes_view(subject: Subject, positions: Positions) -> View:
    loads = [segment for route in subject.routes for segment in busier_direction(segments_of(route))]
    bands, names = lay_bands(loads, positions), np.array([load.route for load in loads], object)
    colours = {route.name: route.colour for route in subject.routes}
    traces = [bands.trace(names == name, plain(name, 24), colour) for name, colour in sorted(colours.items())]
    badges = place_badges({name: bands.ink(names == name) for name in colours}, colours, positions.pixels)
    caption = counted(len(colours), "route") + (", side by side on shared links." if traces[1:] else ".")
    return View({"map": _map(subject, positions, bands, traces, badges)}, caption + _key(loads, subject))


def _crowding_view(subject: Subject, positions: Positions, loads: list[Segment]) -> View:
    classes = [(np.ones(len(loads), bool), "Passengers", BLUE)]
    if any(load.capacity for load in loads):
        factors = [load.share_taken if load.capacity else np.inf for load in loads]
        numbers = np.searchsorted([limit for limit, _, _ in CROWDING], factors)
        classes = [(numbers == number, name, colour) for number, (_, name, colour) in enumerate(CROWDING)]
    if len(loads) > MOST_LINKS_AS_BANDS:
        figure = dense_loads(subject, positions, loads, classes)
    else:
        bands = lay_bands(loads, positions)
        figure = _map(subject, positions, bands, [bands.trace(*each) for each in classes])
    where = f"the {MOST_LINKS:,} busiest links" if len(loads) == MOST_LINKS else "each link"
    return View({"map": figure}, f"All routes together, on {where}.{_key(loads, subject)}")


def _map(
    subject: Subject,
    positions: Positions,
    bands: Bands,
    traces: list[Trace],
    badges: Sequence[dict[str, Any]] = (),
) -> Figure:
    # Large enough to cover the joints of the bands, but smaller where stops are many.
    size = round(min(np.clip(bands.widest * 0.7, 7, 13), 85 / np.sqrt(len(positions.pixels))))
    stops = stop_traces(
        subject, positions, np.vstack([bands.ink(slice(None)), *map(badge_ink, badges)]), size
    )
    values = hover_points((bands.starts + bands.ends) / 2, bands.loads, subject)
    return full_map([*idle_links(subject, positions), *traces, values, *stops], positions, badges)


def _link_loads(subject: Subject) -> list[Segment]:
    """Before passengers are routed on lines, the line plan's own loads stand in."""
    planned = subject.plan.tables.get("planned_loads")
    if planned is None or any(route.passengers for route in subject.routes):
        segments = [segment for route in subject.routes for segment in segments_of(route)]
    else:
        rows = planned.itertuples()
        segments = [Segment(row.from_stop, row.to_stop, row.passengers, row.capacity) for row in rows]
    return busier_direction(load for load in together(segments) if load.passengers or load.capacity)[
        -MOST_LINKS:
    ]


def _key(loads: list[Segment], subject: Subject) -> str:
    if not (most := max((load.passengers for load in loads), default=0)):
        return ""
    widest = f"{counted(most, 'passenger')} {subject.period}"
    return f" Width shows the load in the busier direction; the widest carries {widest}."
