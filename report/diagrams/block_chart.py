"""What each vehicle does through the day."""

from functools import partial

import numpy as np
import pandas as pd

from transitplan.report.figure import CLOCK, INK, Trace, View, Views, axis, figure, plain, rounded
from transitplan.report.subject import Subject
from transitplan.report.wording import counted, listing
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.trips import runs_as_today

MOST_BLOCKS = 150  # in one chart
MOST_ROUTES_IN_LEGEND = 12
TALLEST_ROW, TALLEST_PLOT, AROUND_PLOT = 26, 760, 100
BAR_SHARE = 0.7  # of a row
HOURS = {"service_hours": "in service", "empty_hours": "running empty", "standing_hours": "standing"}


def block_views(subject: Subject) -> Views:
    if not len(blocks := subject.plan.tables.get("blocks", pd.DataFrame())):
        return {}
    legs = blocks.assign(row=blocks["block_id"].factorize()[0] + 1)
    return {
        f"{own['row'].min()} to {own['row'].max()}": partial(_view, subject, own)
        for _, own in legs.groupby((legs["row"] - 1) // MOST_BLOCKS)
    }


def _view(subject: Subject, legs: pd.DataFrame) -> View:
    first, last = int(legs["row"].min()), int(legs["row"].max())
    row_height = min(TALLEST_ROW, TALLEST_PLOT / (last - first + 1))
    by_route, names = legs.groupby("route_id"), subject.names
    traces = [
        _bars(own, names.name(route_id), names.colour(route_id), BAR_SHARE * row_height)
        | {"showlegend": len(by_route) <= MOST_ROUTES_IN_LEGEND}
        for route_id, own in by_route
    ]
    if len(empty := legs[legs["kind"] != "trip"]):
        traces.append(_bars(empty, "Running empty", INK, max(1, row_height / 8)))
    ticks = {"dtick": 1} if row_height == TALLEST_ROW else {}
    rows = axis("Block", range=[last + 0.7, first - 0.7], showgrid=False, **ticks)
    height = round(AROUND_PLOT + row_height * (last - first + 1))
    chart = figure(traces, height, xaxis=CLOCK | {"hoverformat": "%H:%M"}, yaxis=rows, showlegend=True)
    return View({"blocks": chart}, _caption(subject.plan))


def _bars(legs: pd.DataFrame, name: str, colour: str, width: float) -> Trace:
    gaps = np.full(len(legs), np.nan)
    return {
        "mode": "lines",
        "name": plain(name, 24),
        "x": rounded(np.column_stack([legs["departure"], legs["arrival"], gaps]), 1),
        "y": rounded(legs["row"].repeat(3)),
        "line": {"color": colour, "width": round(width, 1)},
        "hovertemplate": "Block %{y}, %{x}: %{fullData.name}<extra></extra>",
    }


def _caption(plan: Plan) -> str:
    blocks, figures = plan.tables["blocks"], plan.manifests["blocks"].figures
    vehicles, trips = blocks["block_id"].nunique(), (blocks["kind"] == "trip").sum()
    hours = listing(f"{figures[name]:,.1f} {words}" for name, words in HOURS.items())
    caption = f"The day's {counted(trips, 'trip')} need {counted(vehicles, 'vehicle')}. Their hours: {hours}."
    is_whole_day = "day_hours" in plan.tables or runs_as_today(plan.tables, plan.settings)
    return (
        caption if is_whole_day else f"{caption} One period was planned, and it repeats all day: see --day."
    )
