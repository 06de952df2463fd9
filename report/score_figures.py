"""The scores as figures: what travel time is made of, and what it costs."""

from collections.abc import Sequence

import numpy as np

from transitplan.report.figure import (
    BLUE,
    GREY,
    ORANGE,
    SKY,
    Figure,
    Trace,
    axis,
    figure,
    hover,
    named_rows,
    plain,
)
from transitplan.report.labels import place_labels
from transitplan.report.measures import COST, TRAVEL, TRAVEL_PARTS
from transitplan.report.ranking import Ranking
from transitplan.report.wording import listing
from transitplan.schemas.plan import Plan

HEIGHT = 340
PLOT_PIXELS = np.array([430, 250])
MARGIN = np.array([0.22, 0.16])  # of the range, for the labels


def travel_time_figure(plans: Sequence[Plan]) -> Figure | None:
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": part.label,
            "x": [part.of(plan) for plan in plans],
            "marker": {"color": colour, "line": {"color": "white", "width": 1}},
            "texttemplate": "%{x:.1f}",
            "insidetextanchor": "middle",
            "textposition": "inside",
            "textangle": 0,
            "hovertemplate": part.label + ": %{x:.2f} min<extra></extra>",
        }
        for part, colour in zip(TRAVEL_PARTS, (SKY, BLUE, ORANGE), strict=True)
        if part.best(plans)
    ]
    if not bars or len(plans) == 1:
        return None
    rows, minutes = named_rows(plan.name for plan in plans), axis("Mean travel time (minutes a passenger)")
    return figure(bars, HEIGHT, barmode="stack", bargap=0.4, xaxis=minutes, yaxis=rows)


def frontier_figure(ranking: Ranking) -> Figure | None:
    at: dict[tuple[float, float], list[str]] = {}
    for plan in (*ranking.frontier, *ranking.plans):
        cost, minutes = COST.of(plan), TRAVEL.of(plan)
        if cost is not None and minutes is not None and plan.name not in at.setdefault((cost, minutes), []):
            at[cost, minutes].append(plan.name)
    if len(at) < 2:
        return None
    points, names = np.array(list(at)), [listing(names) for names in at.values()]
    # A range of at least 4% keeps a tiny difference from looking like a large one.
    span = np.maximum(np.ptp(points, axis=0), 0.04 * points.max(axis=0) + 1e-6) * (1 + 2 * MARGIN)
    low = (points.min(axis=0) + points.max(axis=0) - span) / 2
    best = len({(COST.of(plan), TRAVEL.of(plan)) for plan in ranking.frontier})
    pixels = (points - low) / span * PLOT_PIXELS
    curve = np.linspace(pixels[: best - 1], pixels[1:best], 40).reshape(-1, 2)
    labels = place_labels(pixels, names, 30, PLOT_PIXELS, curve)

    def marks(rows: slice, name: str, **style: object) -> Trace:
        return {
            "name": name,
            "x": points[rows, 0].tolist(),
            "y": points[rows, 1].tolist(),
            **{key: values[rows] for key, values in labels.items()},
            **hover(
                f"{plain(label)}<br>{cost:,.0f} cost units<br>{minutes:.2f} min"
                for label, (cost, minutes) in zip(names[rows], points[rows], strict=True)
            ),
            **style,
        }

    efficient = {
        "mode": "lines+markers+text",
        "marker": {"size": 11},
        "line": {"color": BLUE, "dash": "dot", "width": 1.5},
    }
    beaten = {"mode": "markers+text", "marker": {"size": 9, "symbol": "diamond-open", "color": GREY}}
    return figure(
        [marks(slice(best), "On the frontier", **efficient), marks(slice(best, None), "Beaten", **beaten)],
        HEIGHT,
        xaxis=axis("Cost (cost units a period)", range=[low[0], low[0] + span[0]], tickformat=",~f"),
        yaxis=axis("Mean travel time (minutes)", range=[low[1], low[1] + span[1]]),
    )
