"""The stops on a map, with their names."""

from collections import Counter
from typing import Any

import numpy as np

from transitplan.report.figure import GREY, INK, Trace, hover, plain, rounded
from transitplan.report.labels import place_labels
from transitplan.report.maps.positions import FRAME, Positions
from transitplan.report.subject import Subject

MOST_STOPS = 4000
MOST_STOPS_NAMED = 150
STOP, ZONE, CANDIDATE = "Stop", "Zone", "Candidate stop, not built"


def stop_traces(subject: Subject, positions: Positions, ink: np.ndarray, size: float) -> list[Trace]:
    """Labels keep clear of the points of `ink` where they can."""
    stops, kind_of = list(subject.stop_names), _kinds(subject)
    # In the scenario's order where the order decides nothing, so that all plans share these traces.
    if not MOST_STOPS_NAMED < len(stops) <= MOST_STOPS:
        stops = _by_interest(subject)[:MOST_STOPS]
    stops = [stop for stop in stops if stop not in positions.beyond]
    points, names = positions.of(stops), [subject.stop_names[stop] for stop in stops]
    labels = (
        place_labels(points, names, 22, FRAME, ink, size / 2 + 3) if len(stops) <= MOST_STOPS_NAMED else {}
    )
    markers: dict[str, dict[str, Any]] = {
        STOP: {"size": size, "color": "white", "line": {"color": INK, "width": min(size**2 / 40, 1.5)}},
        ZONE: {"size": 6, "symbol": "square-open", "color": GREY},
        CANDIDATE: {"size": 7, "symbol": "circle-open", "color": GREY},
    }
    traces = []
    for kind, marker in markers.items():
        rows = [row for row, stop in enumerate(stops) if kind_of.get(stop, CANDIDATE) == kind]
        traces.append(
            {"name": kind, "mode": "markers+text", "marker": marker, "showlegend": kind != STOP}
            | {"x": rounded(points[rows, 0], 1), "y": rounded(points[rows, 1], 1)}
            | {"textfont": {"size": 11, "color": INK if kind == STOP else GREY}}
            | {key: [values[row] for row in rows] for key, values in labels.items()}
            | hover(plain(names[row]) for row in rows)
        )
    return traces


def _by_interest(subject: Subject) -> list[str]:
    """The network's ends and junctions tell a reader most, stops without service least."""
    branches = Counter(stop for link in subject.served_links for stop in link)
    return sorted(subject.stop_names, key=lambda stop: (branches[stop] == 0, branches[stop] == 2))


def _kinds(subject: Subject) -> dict[str, str]:
    """Of the stops that exist."""
    stops = subject.plan.tables["stops"]
    rows = zip(*(stops[column].tolist() for column in ("stop_id", "kind", "build_cost")), strict=True)
    return {stop: ZONE if kind == "zone" else STOP for stop, kind, cost in rows if np.isnan(cost)}
