"""What each plan's travel time is made of."""

from collections.abc import Sequence

import numpy as np

from transitplan.report.figure import BLUE, GREEN, ORANGE, SKY, Figure, axis, figure, named_rows, rounded
from transitplan.report.summary.measures import TRAVEL, TRAVEL_PARTS, WALK
from transitplan.report.wording import label
from transitplan.schemas.plan import Plan

HEIGHT = 310
ROW_HEIGHT, AROUND_ROWS = 30, 90
PARTS = {"Waiting": SKY, "Walking": GREEN, "On board": BLUE, "Transfers": ORANGE}


def travel_time_figure(plans: Sequence[Plan]) -> Figure | None:
    if len(plans := TRAVEL.ranked(plans)) < 2:
        return None
    wait, ride, transfer, walk = np.array(
        [[part.of(p) or 0 for p in plans] for part in (*TRAVEL_PARTS, WALK)]
    )
    bars = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "x": rounded(minutes, 2),
            "marker": {"color": colour, "line": {"color": "white", "width": 1}},
            "texttemplate": "%{x:.1f}",
            "insidetextanchor": "middle",
            "textposition": "inside",
            "textangle": 0,
            "hovertemplate": name + ": %{x:.2f} min<extra></extra>",
        }
        for (name, colour), minutes in zip(PARTS.items(), (wait, walk, ride - walk, transfer), strict=True)
        if minutes.any()
    ]
    rows, minutes = named_rows(map(label, plans)), axis("Mean travel time (minutes a passenger)")
    layout = {"barmode": "stack", "bargap": 0.3, "uniformtext": {"mode": "hide", "minsize": 10}}
    height = AROUND_ROWS + ROW_HEIGHT * len(plans)
    return figure(bars, height, xaxis=minutes, yaxis=rows, **layout) if bars else None
