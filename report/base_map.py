"""What all maps share: the frame, the links beneath the service, and the stops above it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from transitplan.report.figure import GREY, INK, PALE, Figure, Trace, figure, hover, plain, rounded, strokes
from transitplan.report.labels import place_labels
from transitplan.report.positions import BORDER, FRAME, Positions
from transitplan.report.subject import Subject
from transitplan.schemas.network import ENDS

MOST_LINKS = 8000
MOST_STOPS = 4000
MOST_STOPS_NAMED = 150
MOST_WALKS_SHOWN = 100


def map_figure(traces: Iterable[Trace], height: int, **layout: Any) -> Figure:
    hidden = {"visible": False}
    drawn = [trace for trace in traces if trace["x"]]
    axes = {"xaxis": hidden, "yaxis": hidden | {"scaleanchor": "x"}}
    return figure(drawn, height, **axes | layout)


def full_map(
    traces: Iterable[Trace], positions: Positions, annotations: Iterable[dict[str, Any]] = ()
) -> Figure:
    """At the scale for which widths and labels were worked out, with a scale bar."""
    shapes, note = [], "Schematic: the stops have no coordinates"
    if positions.pixels_per_km:
        km = float(f"{BORDER[0] / positions.pixels_per_km:.1g}")
        shapes = [{"type": "line", "x0": 8, "x1": 8 + km * positions.pixels_per_km, "y0": 6, "y1": 6}]
        note = f"{km:,g} km"
    key = {"text": note, "x": 6, "y": 16, "xanchor": "left", "showarrow": False, "font": {"color": GREY}}
    return map_figure(
        traces,
        int(FRAME[1]) + 50,
        xaxis={"visible": False, "range": [0, int(FRAME[0])]},
        yaxis={"visible": False, "range": [0, int(FRAME[1])], "scaleanchor": "x"},
        shapes=shapes,
        annotations=[key, *annotations],
        showlegend=True,
    )


def undirected(rows: pd.DataFrame) -> pd.DataFrame:
    """With the two ends in one order, whichever way the row runs, as `one` and `other`."""
    ends = np.sort(rows[ENDS].to_numpy(object), axis=1)
    return rows.assign(one=ends[:, 0], other=ends[:, 1]).astype({"one": "str", "other": "str"})


def link_trace(links: pd.DataFrame, positions: Positions, name: str, **line: Any) -> Trace:
    once = undirected(links).drop_duplicates(["one", "other"]).head(MOST_LINKS)
    paths = np.stack([positions.of(once["one"]), positions.of(once["other"])], axis=1)
    return strokes(paths) | {"name": name, "hoverinfo": "skip", "line": {"color": PALE, "width": 1} | line}


def outline(subject: Subject, positions: Positions) -> Trace:
    """The service in grey, as a background."""
    return link_trace(subject.segments, positions, "", width=1.5) | {"showlegend": False}


def idle_links(subject: Subject, positions: Positions) -> list[Trace]:
    links, given = subject.links, subject.plan.scenario_tables.get("links", subject.links)
    built, walks = links[links["build_cost"].isna()], links[links["mode"] == "walk"]
    unbuilt = _without(given[given["build_cost"].notna()], built)
    unserved = _without(built[built["mode"] == "transit"], subject.segments)
    return [
        link_trace(unbuilt, positions, "Candidate link, not built", dash="dot", color="#c2cad2"),
        link_trace(unserved, positions, "Link without a line", width=1.5),
        link_trace(walks, positions, "Walk", dash="dash", color=GREY)
        | {"visible": True if len(walks) <= MOST_WALKS_SHOWN else "legendonly"},
    ]


def stop_traces(subject: Subject, positions: Positions, ink: np.ndarray, size: float) -> list[Trace]:
    """Stops with the most lines get their labels first; labels keep clear of `ink` where they can."""
    stops, existing = subject.plan.scenario_tables["stops"], subject.plan.tables["stops"]
    is_built = stops["stop_id"].isin(existing.loc[existing["build_cost"].isna(), "stop_id"])
    calls = subject.segments.drop_duplicates(["from_stop", "to_stop"])["from_stop"].value_counts()
    # The ends of the network and its junctions tell a reader most.
    interest = stops["stop_id"].map(calls).replace({1: 3}).fillna(0)
    kind = np.where(stops["kind"] == "zone", "Zone", np.where(is_built, "Stop", "Candidate stop, not built"))
    stops = stops.assign(kind=kind, interest=interest).nlargest(MOST_STOPS, "interest")
    points, names = positions.of(stops["stop_id"]), [subject.stop_names[stop] for stop in stops["stop_id"]]
    labels = {}
    if len(stops) <= MOST_STOPS_NAMED:
        labels = place_labels(points, names, 22, FRAME, ink, size / 2 + 3)
    markers: dict[str, dict[str, Any]] = {
        "Stop": {"size": size, "color": "white", "line": {"color": INK, "width": min(size**2 / 40, 1.5)}},
        "Zone": {"size": 6, "symbol": "square-open", "color": GREY},
        "Candidate stop, not built": {"size": 7, "symbol": "circle-open", "color": GREY},
    }
    traces = []
    for name, marker in markers.items():
        rows = np.flatnonzero(stops["kind"] == name)
        traces.append(
            {"name": name, "mode": "markers+text", "marker": marker, "showlegend": name != "Stop"}
            | {"x": rounded(points[rows, 0], 1), "y": rounded(points[rows, 1], 1)}
            | {"textfont": {"size": 11, "color": INK if name == "Stop" else GREY}}
            | {key: [values[row] for row in rows] for key, values in labels.items()}
            | hover(plain(names[row]) for row in rows)
        )
    return traces


def _without(links: pd.DataFrame, others: pd.DataFrame) -> pd.DataFrame:
    own, taken = (pd.MultiIndex.from_frame(undirected(rows)[["one", "other"]]) for rows in (links, others))
    return links[~own.isin(taken)]
