"""What each plan's travel time is made of."""

from collections.abc import Sequence

from transitplan.report.figure import (
    BLUE,
    ORANGE,
    SKY,
    Figure,
    axis,
    figure,
    named_rows,
)
from transitplan.report.summary.measures import TRAVEL_PARTS
from transitplan.report.wording import label
from transitplan.schemas.plan import Plan

HEIGHT = 340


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
    rows, minutes = named_rows(map(label, plans)), axis("Mean travel time (minutes a passenger)")
    legible = {"mode": "hide", "minsize": 10}
    return figure(bars, HEIGHT, barmode="stack", bargap=0.4, xaxis=minutes, yaxis=rows, uniformtext=legible)
