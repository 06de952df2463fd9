"""Cost against travel time, with the plans that no other beats on both."""

from collections.abc import Sequence

import numpy as np

from transitplan.report.figure import BLUE, GREY, Figure, Trace, axis, figure, hover, plain, rounded
from transitplan.report.labels import place_labels
from transitplan.report.summary.measures import COST, TRAVEL
from transitplan.report.summary.ranking import Ranking
from transitplan.report.summary.travel_time import HEIGHT
from transitplan.report.wording import label, naming

PLOT_PIXELS = np.array([430, 250])
MARGIN = np.array([0.22, 0.16])  # of the range, for the labels
LEAST_RANGE = 0.04  # of the values, so that a tiny difference does not look like a large one
TOUCHING_PIXELS = 8
MOST_LABELLED = 20  # with more points, only the frontier's
ON_FRONTIER = {"marker": {"size": 11}, "line": {"color": BLUE, "dash": "dot", "width": 1.5}}
BEATEN = {"marker": {"size": 9, "symbol": "diamond-open", "color": GREY}}


def frontier_figure(ranking: Ranking) -> Figure | None:
    known = {
        plan.name: (COST.of(plan), TRAVEL.of(plan))
        for plan in (*ranking.frontier, *ranking.plans)
        if COST.of(plan) is not None and TRAVEL.of(plan) is not None
    }
    if len(set(known.values())) < 2:
        return None
    points, best = np.array(list(known.values())), len(ranking.frontier)
    span = np.maximum(np.ptp(points, axis=0), LEAST_RANGE * points.max(axis=0) + 1e-6) * (1 + 2 * MARGIN)
    low = (points.min(axis=0) + points.max(axis=0) - span) / 2
    pixels = (points - low) / span * PLOT_PIXELS
    labels = {plan.name: label(plan) for plan in ranking.plans}
    names = _joined_where_touching([labels[name] for name in known], pixels)
    if len(names) > MOST_LABELLED:
        names = [labels[plan.name] for plan in ranking.frontier]
    curve = np.linspace(pixels[: best - 1], pixels[1:best], 40).reshape(-1, 2)
    columns: Trace = {
        "x": rounded(points[:, 0]),
        "y": rounded(points[:, 1], 2),
        **place_labels(pixels, names, 36, PLOT_PIXELS, curve),
    }
    texts = [
        f"{plain(name)}<br>cost {cost:,.0f}<br>{minutes:.2f} min" for name, (cost, minutes) in known.items()
    ]

    def marks(rows: slice) -> Trace:
        return {key: values[rows] for key, values in columns.items()} | hover(texts[rows])

    traces = [
        marks(slice(best)) | ON_FRONTIER | {"name": "On the frontier", "mode": "lines+markers+text"},
        marks(slice(best, None)) | BEATEN | {"name": "Beaten", "mode": "markers+text"},
    ]
    costs, times = np.column_stack([low, low + span]).tolist()
    cost_axis = axis("Cost (units a period)", range=costs, tickformat=",~f")
    return figure(traces, HEIGHT, xaxis=cost_axis, yaxis=axis("Mean travel time (minutes)", range=times))


def _joined_where_touching(names: Sequence[str], pixels: np.ndarray) -> list[str]:
    """Separate labels could not be told apart, so the first point carries all the names."""
    groups: list[list[str]] = [[] for _ in names]
    for name, point in zip(names, pixels, strict=True):
        groups[np.argmax(np.linalg.norm(pixels - point, axis=1) < TOUCHING_PIXELS)].append(name)
    return [naming(group) if group else "" for group in groups]
