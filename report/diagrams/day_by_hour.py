"""A planned day hour by hour, beside today's."""

import pandas as pd

from transitplan.report.figure import (
    BLUE,
    CLOCK,
    GREY,
    Figure,
    Trace,
    View,
    Views,
    axis,
    figure,
    heading,
    rounded,
)
from transitplan.report.wording import counted
from transitplan.schemas.plan import Plan
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.views.trips import runs_as_today

HEIGHT = 330
NOTICED_MINUTES = 0.1
PLANNED = {"name": "This plan", "line": {"color": BLUE, "width": 2.5, "shape": "hv"}}
TODAY = {"name": "Today", "line": {"color": GREY, "width": 2, "shape": "hv"}}


def day_views(plan: Plan) -> Views:
    return {"All hours": lambda: _view(plan)} if len(plan.tables.get("day_hours", ())) else {}


def _view(plan: Plan) -> View:
    hours = plan.tables["day_hours"].sort_values("start")
    is_today = runs_as_today(plan.tables, plan.settings)
    services = {"today_": TODAY} | ({} if is_today else {"": PLANNED})
    figures = {
        "day_vehicles": _by_hour(hours, "vehicles", services, "Vehicles needed", "Vehicles", "tozero"),
        "day_travel": _by_hour(hours, "travel_minutes", services, "Mean journey", "Minutes", "normal"),
    }
    return View(figures, "" if is_today else _caption(hours))


def _by_hour(
    hours: pd.DataFrame, column: str, services: dict[str, Trace], title: str, unit: str, range_mode: str
) -> Figure:
    traces = []
    for prefix, style in services.items():
        if len(known := hours[prefix + column].dropna()):
            own = hours.loc[known.index[0] : known.index[-1]]
            # A last point, so that the last hour's step has its width.
            x, y = [*own["start"], own["start"].iloc[-1] + 60], [*own[prefix + column], known.iloc[-1]]
            traces.append({"mode": "lines", "x": rounded(x), "y": rounded(y, 2), **style})
    clock, values = CLOCK | {"hoverformat": "From %H:%M"}, axis(unit, rangemode=range_mode)
    layout = {"hovermode": "x unified", "showlegend": True, **heading(f"<b>{title}</b>")}
    return figure(traces, HEIGHT, xaxis=clock, yaxis=values, **layout)


def _caption(hours: pd.DataFrame) -> str:
    saved = (hours["today_travel_minutes"] - hours["travel_minutes"]).set_axis(hours["start"]).dropna()
    if saved.empty:
        return ""
    shorter, longer = saved[saved >= NOTICED_MINUTES], saved[saved <= -NOTICED_MINUTES]
    caption = f"Journeys are shorter than today in {len(shorter)} of {counted(len(saved), 'hour')}"
    if longer.empty:
        return f"{caption}, and longer in none."
    worst = f"by {-longer.min():.1f} minutes in the hour from {format_clock(longer.idxmin())}"
    return f"{caption}. They are longer in {len(longer)}, most of all {worst}."
