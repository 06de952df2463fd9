"""The map of a plan: its lines side by side, or how full its links are."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from transitplan.report.bands import Bands, lay_bands
from transitplan.report.base_map import MOST_LINKS, full_map, idle_links, stop_traces, undirected
from transitplan.report.figure import BLUE, ORANGE, PALETTE, SKY, Trace, View, Views, plain
from transitplan.report.positions import Positions
from transitplan.report.subject import Subject
from transitplan.report.wording import counted
from transitplan.schemas.network import ENDS

MOST_LINES_DRAWN = 60
MOST_LINES_NAMED = 14
# Each darker than the last, but for the orange, so that a grey print keeps the worst apart.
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
    if len(subject.lines) <= MOST_LINES_DRAWN or loads.empty:
        views["Lines"] = partial(_lines_view, subject, positions)
    if len(loads):
        views["Crowding" if loads["capacity"].any() else "Loads"] = partial(
            _crowding_view, subject, positions, loads
        )
    return views


def _lines_view(subject: Subject, positions: Positions) -> View:
    line_ids = [line.line_id for line in subject.lines[:MOST_LINES_DRAWN]]
    segments = undirected(subject.segments[subject.segments["line_id"].isin(line_ids)])
    loads = _busier_direction(segments, "line_id").reset_index(drop=True)
    bands, traces, badges = lay_bands(loads, positions), [], list[dict[str, Any]]()
    are_named = len(line_ids) <= MOST_LINES_NAMED
    for number, line_id in enumerate(line_ids):
        rows, colour = np.flatnonzero(loads["line_id"] == line_id), PALETTE[number % len(PALETTE)]
        traces.append(bands.trace(rows, plain(line_id, 24), colour) | {"showlegend": are_named})
        if are_named:
            badges.append(_badge(line_id, colour, bands.middles[rows], bands.middles, badges))
    texts = [f"Line {plain(row.line_id)}<br>{_describe(row, subject)}" for row in loads.itertuples()]
    caption = f"{counted(len(subject.lines), 'line')}, side by side where they share a link."
    if len(subject.lines) > len(line_ids):
        caption = f"The first {len(line_ids)} of {caption}"
    if not are_named:
        caption += " Colours repeat: hover for a line's name."
    return _view(
        subject, positions, bands, [*traces, bands.hover_trace(texts)], caption + _key(loads, subject), badges
    )


def _crowding_view(subject: Subject, positions: Positions, loads: pd.DataFrame) -> View:
    bands, caption = lay_bands(loads, positions), "All lines on each link together."
    traces = [bands.trace(np.arange(len(loads)), "Passengers", BLUE)]
    if loads["capacity"].any():
        factors = (loads["passengers"] / loads["capacity"]).to_numpy()
        classes = np.searchsorted([limit for limit, _, _ in CROWDING], factors)
        traces = [bands.trace(classes == k, name, colour) for k, (_, name, colour) in enumerate(CROWDING)]
    if len(loads) == MOST_LINKS:
        caption = f"All lines together, on the {MOST_LINKS:,} busiest links."
    texts = [_describe(row, subject) for row in loads.itertuples()]
    return _view(
        subject, positions, bands, [*traces, bands.hover_trace(texts)], caption + _key(loads, subject), []
    )


def _view(
    subject: Subject,
    positions: Positions,
    bands: Bands,
    traces: list[Trace],
    caption: str,
    badges: list[dict[str, Any]],
) -> View:
    size = 2 if len(positions.pixels) > 300 else float(np.clip(bands.widest * 0.7, 7, 13))
    covered = [[badge["x"] + shift, badge["y"]] for badge in badges for shift in range(-20, 21, 4)]
    stops = stop_traces(subject, positions, np.vstack([bands.ink, *covered]), round(size, 1))
    return View(
        {"map": full_map([*idle_links(subject, positions), *traces, *stops], positions, badges)}, caption
    )


def _link_loads(subject: Subject) -> pd.DataFrame:
    """Before passengers are routed on lines, the line plan's own loads stand in."""
    segments = subject.segments
    if not segments["passengers"].any():
        segments = subject.plan.tables.get("planned_loads", segments[:0])
    totals = segments.groupby(ENDS, as_index=False)[["passengers", "capacity"]].sum()
    totals = totals[(totals["passengers"] > 0) | (totals["capacity"] > 0)]
    return _busier_direction(undirected(totals)).nlargest(MOST_LINKS, "passengers")


def _busier_direction(rows: pd.DataFrame, *within: str) -> pd.DataFrame:
    busiest_first = rows.sort_values(["passengers", "capacity"], ascending=False, kind="stable")
    return busiest_first.drop_duplicates([*within, "one", "other"]).sort_index()


def _describe(row: Any, subject: Subject) -> str:
    text = f"{plain(subject.stop_names[row.from_stop])} to {plain(subject.stop_names[row.to_stop])}"
    if row.passengers or row.capacity:
        text += f": {row.passengers:,.0f} passengers"
    return text + (f", {row.passengers / row.capacity:.0%} full" if row.capacity else "")


def _key(loads: pd.DataFrame, subject: Subject) -> str:
    if not loads["passengers"].any():
        return ""
    most = f"{loads['passengers'].max():,.0f} passengers {subject.period}"
    return f" Width shows the load in the busier direction; the widest band carries {most}."


def _badge(
    line_id: str, colour: str, own: np.ndarray, middles: np.ndarray, badges: list[dict[str, Any]]
) -> dict[str, Any]:
    """The line's name, where it runs furthest from other bands and names."""
    taken = np.array([[badge["x"], badge["y"]] for badge in badges] or [[np.inf, np.inf]])
    to_bands = np.sort(np.linalg.norm(own[:, None] - middles, axis=2), axis=1)[:, :2].max(axis=1)
    to_badges = np.linalg.norm(own[:, None] - taken, axis=2).min(axis=1)
    x, y = own[np.argmax(np.minimum(to_bands + 30, to_badges))].round(1).tolist()
    style = {"bgcolor": "white", "bordercolor": colour, "borderwidth": 2, "font": {"size": 10}}
    return {"text": plain(line_id, 14), "x": x, "y": y, "showarrow": False, **style}
