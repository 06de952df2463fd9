"""The map of a plan: its lines side by side, or how full its links are."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from transitplan.report.figure import BLUE, ORANGE, PALETTE, SKY, Figure, Trace, View, Views, plain
from transitplan.report.labels import badge_ink, place_badges
from transitplan.report.maps.bands import Bands, lay_bands
from transitplan.report.maps.base_map import MOST_LINKS, full_map, idle_links
from transitplan.report.maps.map_stops import stop_traces
from transitplan.report.maps.positions import Positions
from transitplan.report.maps.segments import Segment, all_lines_together, busier_direction, segments_of
from transitplan.report.subject import Subject
from transitplan.report.wording import counted

MOST_LINES_DRAWN = 60
MOST_LINES_NAMED = 20
# The highest load factor of each class.
CROWDING = (
    (0.5, "Up to 50% full", SKY),
    (0.85, "50 to 85%", BLUE),
    (1.005, "85 to 100%", ORANGE),
    (np.inf, "Overloaded", "#7a1405"),
)


def map_views(subject: Subject, positions: Positions) -> Views:
    if subject.links.empty and not subject.lines:
        return {}
    loads, views = _link_loads(subject), Views()
    if len(subject.lines) <= MOST_LINES_DRAWN or not loads:
        views["Lines"] = partial(_lines_view, subject, positions)
    if loads:
        label = "Crowding" if any(load.capacity for load in loads) else "Loads"
        views[label] = partial(_crowding_view, subject, positions, loads)
    return views


def _lines_view(subject: Subject, positions: Positions) -> View:
    lines = subject.lines[:MOST_LINES_DRAWN]
    loads = [segment for line in lines for segment in busier_direction(segments_of(line))]
    bands, line_ids = lay_bands(loads, positions), np.array([load.line_id for load in loads], object)
    colours = {line.line_id: PALETTE[number % len(PALETTE)] for number, line in enumerate(lines)}
    are_named = len(lines) <= MOST_LINES_NAMED
    traces = [
        bands.trace(line_ids == line_id, plain(line_id, 24), colour) | {"showlegend": are_named}
        for line_id, colour in colours.items()
    ]
    paths = {line_id: bands.ink(line_ids == line_id) for line_id in colours if are_named}
    badges = place_badges(paths, colours, positions.pixels)
    caption = counted(len(subject.lines), "line") + (", side by side on shared links." if lines[1:] else ".")
    if len(lines) < len(subject.lines):
        caption = f"The first {len(lines)} of {caption}"
    if len(lines) > len(PALETTE):
        caption += " Colours repeat: hover for a line's name."
    return View({"map": _map(subject, positions, bands, traces, badges)}, caption + _key(loads, subject))


def _crowding_view(subject: Subject, positions: Positions, loads: list[Segment]) -> View:
    bands, caption = lay_bands(loads, positions), "All lines on each link together."
    traces = [bands.trace(slice(None), "Passengers", BLUE)]
    if any(load.capacity for load in loads):
        factors = [load.passengers / load.capacity if load.capacity else np.inf for load in loads]
        classes = np.searchsorted([limit for limit, _, _ in CROWDING], factors)
        traces = [bands.trace(classes == k, name, colour) for k, (_, name, colour) in enumerate(CROWDING)]
    if len(loads) == MOST_LINKS:
        caption = f"All lines together, on the {MOST_LINKS:,} busiest links."
    return View({"map": _map(subject, positions, bands, traces)}, caption + _key(loads, subject))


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
    values = bands.hover_trace(_describe(load, subject) for load in bands.loads)
    return full_map([*idle_links(subject, positions), *traces, values, *stops], positions, badges)


def _link_loads(subject: Subject) -> list[Segment]:
    """Before passengers are routed on lines, the line plan's own loads stand in."""
    planned = subject.plan.tables.get("planned_loads")
    if planned is None or any(line.passengers.any() for line in subject.lines):
        segments = [segment for line in subject.lines for segment in segments_of(line)]
    else:
        rows = planned.itertuples()
        segments = [Segment(row.from_stop, row.to_stop, row.passengers, row.capacity) for row in rows]
    return busier_direction(all_lines_together(segments))[-MOST_LINKS:]


def _describe(load: Segment, subject: Subject) -> str:
    text = f"Line {plain(load.line_id)}<br>" if load.line_id else ""
    text += f"{plain(subject.stop_names[load.from_stop])} to {plain(subject.stop_names[load.to_stop])}"
    if load.passengers or load.capacity:
        text += f": {counted(load.passengers, 'passenger')}"
    return text + (f", {load.passengers / load.capacity:.0%} full" if load.capacity else "")


def _key(loads: list[Segment], subject: Subject) -> str:
    if not (most := max((load.passengers for load in loads), default=0)):
        return ""
    widest = f"{counted(most, 'passenger')} {subject.period}"
    return f" Width shows the load in the busier direction; the widest band carries {widest}."
