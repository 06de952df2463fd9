"""Time-distance diagrams of the short-turn schedule, and the queues that it leaves."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.report.diagrams.courses import places_on, scheduled_courses
from transitplan.report.diagrams.stop_axis import diagram_height, stops_downwards
from transitplan.report.figure import (
    BLUE,
    CLOCK,
    GREY,
    INK,
    RED,
    Figure,
    Trace,
    View,
    Views,
    axis,
    figure,
    rounded,
    strokes,
)
from transitplan.report.subject import Subject
from transitplan.report.wording import counted

HOVER = {"hovertemplate": "%{y}, %{x}<extra></extra>"}
MINUTES_AT_FIRST = 240
TURN_DEPTH = 0.018  # of the line's length


def schedule_views(subject: Subject) -> Views:
    courses = scheduled_courses(subject.plan.tables)
    views = Views()
    for line_id in sorted(courses, key=lambda line_id: subject.rank(subject.names.route_of(line_id))):
        name = subject.names.of_line(line_id)
        label = f"{name}, line {line_id}" if name in views else name
        views[label] = partial(_view, subject, line_id, label, courses[line_id])
    return views


def _view(subject: Subject, line_id: str, label: str, course: list[str]) -> View:
    tables = subject.plan.tables
    names, km = [subject.stop_names[stop] for stop in course], subject.distances(course)
    calls = tables["service_stops"].merge(tables["services"][tables["services"]["line_id"] == line_id])
    calls = calls.sort_values("sequence", ignore_index=True)
    calls = calls.assign(km=_distances(calls, course, km))
    points, trains = (
        calls[["arrival", "km", "departure", "km"]].to_numpy(),
        calls["train_id"].to_numpy(object),
    )
    duties: dict[str, list[np.ndarray]] = {}
    for rows in calls.groupby("service_id").indices.values():
        duties.setdefault(trains[rows[0]], []).append(points[rows].reshape(-1, 2))
    paths = [path for duty in duties.values() for path in duty]
    full, short = (
        [path for path in paths if (len(path) < 2 * len(course)) == is_short] for is_short in (False, True)
    )
    skipped = calls[calls["skipped"]]
    traces = [
        strokes(full, 2) | HOVER | {"name": "Full-length service", "line": {"color": BLUE, "width": 1.2}},
        strokes(short, 2) | HOVER | {"name": "Short service", "line": {"color": RED, "width": 2.2}},
        _turns(list(duties.values()), km[-1] * TURN_DEPTH),
        {
            "name": "Skipped stop",
            "x": rounded(skipped["departure"], 2),
            "y": rounded(skipped["km"], 2),
            **HOVER,
        }
        | {"mode": "markers", "marker": {"color": "white", "size": 6, "line": {"color": INK, "width": 1}}},
    ]
    clock = CLOCK | _first_hours(calls["departure"])
    diagram = figure(
        [trace for trace in traces if trace["x"]],
        diagram_height(names),
        xaxis=clock,
        yaxis=stops_downwards(names, km, diagram_height(names)),
        showlegend=True,
    )
    caption = (
        f"Route {label}: {counted(len(duties), 'train')} for {counted(len(paths), 'service')}, "
        f"{len(short):,} of them short, with {counted(len(skipped), 'skipped stop')}."
    )
    if "range" in clock:
        caption += " The first hours are shown: double-click the diagram for all."
    # Where lines branch, a station's queue is listed under only one of them.
    queues = tables["queues"][tables["queues"]["stop_id"].isin(course)]
    is_own = queues["line_id"] == line_id
    queues = queues[is_own | ~queues["stop_id"].isin(queues.loc[is_own, "stop_id"])]
    return View({"schedule": diagram, "queues": _queues(queues)}, caption)


class _Way(NamedTuple):
    direction: int
    stops: list[str]


def _distances(calls: pd.DataFrame, course: list[str], km: np.ndarray) -> np.ndarray:
    """Along the course, on which a ring has its first stop twice."""
    found, stop_ids, directions = (
        np.full(len(calls), np.nan),
        calls["stop_id"].to_numpy(),
        calls["direction"].to_numpy(),
    )
    for rows in calls.groupby("service_id").indices.values():
        for call, place in places_on(course, _Way(directions[rows[0]], list(stop_ids[rows]))).items():
            found[rows[call]] = km[place]
    return found


def _turns(duties: list[list[np.ndarray]], depth: float) -> Trace:
    """A bracket from the end of each service to the start of the same train's next, if that is there."""
    brackets = []
    for duty in duties:
        for before, after in pairwise(sorted(duty, key=lambda path: path[0, 0])):
            if before[-1, 1] != after[0, 1]:
                continue
            beyond = np.array([0, depth * np.sign(before[-1, 1] - before[0, 1])])
            brackets.append([before[-1], before[-1] + beyond, after[0] + beyond, after[0]])
    return strokes(brackets, 2) | {"name": "Turn", "line": {"color": INK, "width": 1}, "hoverinfo": "skip"}


def _first_hours(minutes: pd.Series) -> dict[str, list[float]]:
    if minutes.max() - minutes.min() <= 2 * MINUTES_AT_FIRST:
        return {}
    return {"range": [minutes.min(), minutes.min() + MINUTES_AT_FIRST]}


def _queues(queues: pd.DataFrame) -> Figure:
    totals = queues.groupby("time")[["baseline_passengers", "passengers"]].sum(min_count=1).dropna(axis=1)
    styles = {
        "baseline_passengers": {"name": "Even headways", "line": {"color": GREY, "dash": "dot"}},
        "passengers": {"name": "This schedule", "line": {"color": BLUE}},
    }
    traces = [
        {"mode": "lines", "x": rounded(totals.index, 2), "y": rounded(totals[column]), **styles[column]}
        for column in totals
    ]
    waiting = axis("Passengers on the platforms", rangemode="tozero")
    return figure(traces, 320, xaxis=CLOCK, yaxis=waiting, hovermode="x unified", showlegend=True)
