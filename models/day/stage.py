"""The `day` stage."""

import math
from collections.abc import Mapping

import pandas as pd

from transitplan.models import score
from transitplan.models.blocks.spans import hours_in_service, trip_spans
from transitplan.models.common.deadline import Deadline
from transitplan.models.day.checking import vehicles_for
from transitplan.models.day.hourly import Scored, in_window, score_day, supply
from transitplan.models.day.joining import Joining, Plan
from transitplan.models.day.notes import day_notes
from transitplan.models.day.periods import Outline
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.blocks import DAY_HOURS, PERIOD_LINES, PERIODS
from transitplan.schemas.views.trips import runs_as_today, todays_trips
from transitplan.schemas.views.window import Window

READS = (*score.READS, "alignments")
SECTIONS = (*score.SECTIONS, "day", "lines.max_vehicles", "lines.cover_km", "timetable.model")


def join(tables: Tables, settings: Settings, plans: Mapping[str, Plan], deadline: Deadline) -> Result:
    """`tables` are the network's, with today's `lines`. `plans` has each period's tables and settings."""
    if not plans and not runs_as_today(tables, settings):
        return Result(Status.SKIPPED, notes=("There are no periods to join.",))
    outline = Outline(tables, settings)
    today = score_day(todays_trips(tables), outline, tables, settings) if outline.today else None
    if not plans and today:
        return _result(todays_trips(tables), today, today, outline, tables, settings, {})
    joining = Joining(outline, tables, settings, plans)
    day, scored = joining.best_day(deadline)
    frequencies = [
        plan["lines"].assign(period=period.name)
        for period, (plan, _) in zip(outline.periods, joining.plans, strict=True)
    ]
    day |= {"period_lines": PERIOD_LINES.frame(pd.concat(frequencies, ignore_index=True))}
    return _result(day, scored, today, outline, tables, settings, plans[outline.busiest.name][0])


def _result(
    day: Tables,
    scored: Scored,
    today: Scored | None,
    outline: Outline,
    tables: Tables,
    settings: Settings,
    peak: Tables,
) -> Result:
    figures = score.supply_figures({**tables, **peak, **day}, in_window(settings, outline.span))
    figures |= score.journey_figures(scored.journeys) | _totals(day, tables, settings, "")
    figures |= {"periods": len(outline.periods), "trips": len(day["trips"])}
    if today:
        figures |= _totals(todays_trips(tables), tables, settings, "today_")
        figures["today_travel_minutes"] = today.travel_minutes
    made = {
        "journeys": scored.journeys,
        "periods": _periods(day, outline, tables, settings),
        "day_hours": _hours(day, scored, today, tables, settings),
    }
    notes = day_notes(day, figures, outline, tables, settings)
    return Result(
        Status.FEASIBLE, {**day, **made}, objective=scored.travel_minutes, figures=figures, notes=notes
    )


def _totals(day: Tables, tables: Tables, settings: Settings, prefix: str) -> dict[str, float]:
    hours = hours_in_service(trip_spans(day["trips"], day["trip_stops"], tables))
    return {f"{prefix}vehicles": vehicles_for(day, tables, settings), f"{prefix}day_hours": round(hours, 3)}


def _periods(day: Tables, outline: Outline, tables: Tables, settings: Settings) -> pd.DataFrame:
    rows = [
        (period.name, *period.window, period == outline.busiest, period.passengers)
        for period in outline.periods
    ]
    periods = pd.DataFrame(rows, columns=["period", "start", "end", "busiest", "passengers_per_hour"])
    return PERIODS.frame(
        periods.join(supply(day, [period.window for period in outline.periods], tables, settings), on="start")
    )


def _hours(
    day: Tables, scored: Scored, today: Scored | None, tables: Tables, settings: Settings
) -> pd.DataFrame:
    services = {"": (day, scored)} | ({"today_": (todays_trips(tables), today)} if today else {})
    times = pd.concat(trips["trip_stops"]["departure"] for trips, _ in services.values()).clip(lower=0)
    windows = [
        Window(start, start + 60) for start in range(int(times.min() // 60) * 60, math.ceil(times.max()), 60)
    ]
    hours = pd.concat(
        [
            supply(trips, windows, tables, settings)
            .rename(columns={"vehicle_hours": "under_way"})
            .join(found.hours)
            .add_prefix(prefix)
            for prefix, (trips, found) in services.items()
        ],
        axis=1,
    )
    return DAY_HOURS.frame(hours.fillna({"passengers": 0}).reset_index())
