"""What all maps share: the frame, and the links beneath the service."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from transitplan.report.figure import GREY, PALE, Figure, Trace, figure, hover, plain, rounded, strokes
from transitplan.report.maps.positions import BORDER, FRAME, Positions
from transitplan.report.maps.segments import Link, Segment, chains, links_in
from transitplan.report.subject import Subject
from transitplan.report.wording import counted

MARGIN = 70  # pixels above and below a flat network
MOST_LINKS = 8000
MOST_WALKS = 100  # more would hide the service, so none is drawn


def map_figure(traces: Iterable[Trace], height: int, **layout: Any) -> Figure:
    hidden = {"visible": False}
    drawn = [trace for trace in traces if trace["x"]]
    axes = {"xaxis": hidden, "yaxis": hidden | {"scaleanchor": "x"}}
    return figure(drawn, height, **axes | layout)


def full_map(
    traces: Iterable[Trace], positions: Positions, annotations: Iterable[dict[str, Any]] = ()
) -> Figure:
    """At the scale for which widths and labels were worked out, with a scale bar."""
    bottom = max(0, int(positions.pixels[:, 1].min()) - MARGIN)
    top = int(FRAME[1]) - bottom
    shapes, note = [], "Schematic: the stops have no coordinates"
    if positions.pixels_per_km:
        km = float(f"{BORDER[0] / positions.pixels_per_km:.1g}")
        end = 8 + km * positions.pixels_per_km
        shapes = [{"type": "line", "x0": 8, "x1": end, "y0": bottom + 6, "y1": bottom + 6}]
        note = f"{km:,g} km"
    key = {
        "text": note,
        "x": 6,
        "y": bottom + 16,
        "xanchor": "left",
        "showarrow": False,
        "font": {"color": GREY},
    }
    return map_figure(
        traces,
        top - bottom + 50,
        xaxis={"visible": False, "range": [0, int(FRAME[0])]},
        yaxis={"visible": False, "range": [bottom, top], "scaleanchor": "x"},
        shapes=shapes,
        annotations=[key, *annotations],
        showlegend=True,
    )


def along(links: Iterable[Link], positions: Positions, digits: int = 1) -> Trace:
    paths = chains(sorted(links)[:MOST_LINKS])
    return strokes(map(positions.of, paths), digits) | {"hoverinfo": "skip"}


def outline(subject: Subject, positions: Positions) -> Trace:
    """The service in grey, as a background."""
    return _link_trace(subject.served_links, positions, "", width=1.5) | {"showlegend": False}


def idle_links(subject: Subject, positions: Positions) -> list[Trace]:
    links, given = subject.links, subject.plan.scenario_tables.get("links", subject.links)
    track = links_in(links[links["build_cost"].isna() & (links["mode"] == "transit")])
    walks = links_in(links[links["mode"] == "walk"])
    unbuilt = links_in(given[given["build_cost"].notna()]) - track - walks
    return [
        _link_trace(unbuilt, positions, "Candidate link, not built", dash="dot"),
        _link_trace(track - subject.served_links, positions, "Link without a route", width=2),
        _link_trace(walks if len(walks) <= MOST_WALKS else set(), positions, "Walk", dash="dash", color=GREY),
    ]


def hover_points(points: np.ndarray, loads: Iterable[Segment], subject: Subject) -> Trace:
    unseen = {"mode": "markers", "marker": {"opacity": 0}, "showlegend": False}
    texts = hover(_describe(load, subject) for load in loads)
    return {"x": rounded(points[:, 0], 1), "y": rounded(points[:, 1], 1)} | unseen | texts


def _describe(load: Segment, subject: Subject) -> str:
    text = f"Route {plain(load.route)}<br>" if load.route else ""
    text += f"{plain(subject.stop_names[load.from_stop])} to {plain(subject.stop_names[load.to_stop])}"
    if load.passengers or load.capacity:
        text += f": {counted(load.passengers, 'passenger')}"
    return text + (f", {load.share_taken:.0%} full" if load.capacity else "")


def _link_trace(links: set[Link], positions: Positions, name: str, **line: Any) -> Trace:
    return along(links, positions) | {"name": name, "line": {"color": PALE, "width": 1} | line}
