"""Travel time against cost or fleet, with the plans that no other beats on both."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from transitplan.report.figure import BLUE, GREY, ORANGE, Figure, Trace, axis, figure, hover, plain, rounded
from transitplan.report.labels import place_labels
from transitplan.report.summary.measures import TRAVEL, Measure
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.travel_time import HEIGHT
from transitplan.report.wording import label, naming
from transitplan.schemas.plan import Plan
from transitplan.schemas.score import frontier

PLOT_PIXELS = np.array([430, 220])
MARGIN = np.array([0.22, 0.16])  # of the range, for the labels
LEAST_RANGE = 0.04  # of the values, so that a tiny difference does not look like a large one
TOUCHING_PIXELS = 8
MOST_UNITS_TICKED = 10
MOST_LABELLED = 20  # with more points, only today's and the frontier's
ON_FRONTIER = {"marker": {"size": 11}, "line": {"color": BLUE, "dash": "dot", "width": 1.5}}
BEATEN = {"marker": {"size": 9, "symbol": "diamond-open", "color": GREY}}
TODAY = {"marker": {"size": 14, "symbol": "star", "color": ORANGE}}


def frontier_figure(ranking: Ranking, means: Measure) -> Figure | None:
    plans = means.ranked(TRAVEL.ranked(ranking.plans))
    today = [plan for plan in plans if plan is ranking.today]
    best = [plan for plan in _unbeaten(plans, means) if plan is not ranking.today]
    known = {plan.name: (means.of(plan), TRAVEL.of(plan)) for plan in (*today, *best, *plans)}
    if len(set(known.values())) < 2:
        return None
    points, first, last = np.array(list(known.values())), len(today), len(today) + len(best)
    span = np.maximum(np.ptp(points, axis=0), LEAST_RANGE * points.max(axis=0) + 1e-6) * (1 + 2 * MARGIN)
    low = (points.min(axis=0) + points.max(axis=0) - span) / 2
    pixels, labels = (points - low) / span * PLOT_PIXELS, [label(ranking.named[name]) for name in known]
    names = _joined_where_touching(labels, pixels) if len(labels) <= MOST_LABELLED else labels[:last]
    curve = np.linspace(pixels[first:last][:-1], pixels[first:last][1:], 40).reshape(-1, 2)
    columns: Trace = {
        "x": rounded(points[:, 0]),
        "y": rounded(points[:, 1], 2),
        **place_labels(pixels, names, 36, PLOT_PIXELS, curve),
    }
    texts = [f"{plain(name)}<br>{x:,.0f} {means.unit}<br>{y:.2f} min" for name, (x, y) in known.items()]

    def marks(rows: slice, name: str, mode: str = "markers+text") -> Trace:
        own = {key: values[rows] for key, values in columns.items()}
        return own | hover(texts[rows]) | {"name": name, "mode": mode}

    traces = [
        marks(slice(first, last), "On the frontier", "lines+markers+text") | ON_FRONTIER,
        marks(slice(last, None), "Beaten") | BEATEN,
        marks(slice(first), "Today") | TODAY,
    ]
    across, up = np.column_stack([low, low + span]).tolist()
    whole = {"dtick": 1} if span[0] < MOST_UNITS_TICKED else {}
    return figure(
        [trace for trace in traces if trace["x"]],
        HEIGHT,
        xaxis=axis(f"{means.label} ({means.unit})", range=across, tickformat=",~f", **whole),
        yaxis=axis("Mean travel time (minutes)", range=up),
        shapes=[_better_than(point, low) for point in points[:first].tolist()],
    )


def _unbeaten(plans: Sequence[Plan], means: Measure) -> list[Plan]:
    named = {plan.name: plan for plan in plans}
    scores = {name: plan.score.model_copy(update={"cost": means.of(plan)}) for name, plan in named.items()}
    return [named[name] for name in frontier(scores)]


def _better_than(point: Sequence[float], low: np.ndarray) -> dict[str, Any]:
    corners = {"x0": low[0].item(), "y0": low[1].item(), "x1": point[0], "y1": point[1]}
    wash = {"fillcolor": ORANGE, "opacity": 0.09, "line": {"width": 0}, "layer": "below"}
    return {"type": "rect", "name": "Better on both", "showlegend": True, **corners, **wash}


def _joined_where_touching(names: Sequence[str], pixels: np.ndarray) -> list[str]:
    """Separate labels could not be told apart, so the first point carries all the names."""
    groups: list[list[str]] = [[] for _ in names]
    for name, point in zip(names, pixels, strict=True):
        groups[np.argmax(np.linalg.norm(pixels - point, axis=1) < TOUCHING_PIXELS)].append(name)
    return [naming(group) if group else "" for group in groups]
