"""The settings under which the stages plan each period."""

from typing import Any

import pandas as pd

from transitplan.models.day.means import offered_vehicles, under_way
from transitplan.models.day.periods import Outline, Period
from transitplan.models.day.promises import lines_to_keep, nearby
from transitplan.models.day.running_times import running_time_factors
from transitplan.models.score import supply_figures
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.views.network import line_patterns, route_ids
from transitplan.schemas.views.trips import plan_trips, runs_as_today

Changes = dict[str, Any]

# Of the time limit: the most for one of the other periods, and for all of them together.
TIME_SHARE, TIME_SHARE_OF_ALL = 0.5, 1.5


def has_periods(tables: Tables, settings: Settings) -> bool:
    return settings.day.plan and not runs_as_today(tables, settings)


def keeps_frequencies(settings: Settings) -> bool:
    """`existing` without today's trips: its lines run all day as they are given."""
    return settings.timetable.model == "today"


def check(tables: Tables, settings: Settings) -> None:
    """Refuses a day that cannot be planned, before anything is."""
    if settings.day.plan:
        outline = Outline(tables, settings)
        if not keeps_frequencies(settings):
            under_way(outline, settings, {})


def busiest(tables: Tables, settings: Settings) -> tuple[str, Changes]:
    """The period for which the routes are planned, and its overrides."""
    outline = Outline(tables, settings)
    period, changes = outline.busiest, _of_any(outline.busiest, outline, settings)
    if not keeps_frequencies(settings):
        share = under_way(outline, settings, {}).get(period.name)
        changes |= _offers(offered_vehicles(outline, settings), share, settings)
    return period.name, changes


def others(tables: Tables, settings: Settings, plan: Tables) -> dict[str, Changes]:
    """By name, the overrides of the periods that take the routes of the busiest period's `plan`."""
    outline = Outline(tables, settings)
    periods = [period for period in outline.periods if period != outline.busiest]
    if keeps_frequencies(settings) or not periods:
        return {}
    at_peak = override(settings, _of_any(outline.busiest, outline, settings), "day")
    used = supply_figures({**plan, **plan_trips(plan, at_peak)}, at_peak)
    shares = under_way(
        outline, settings, {outline.busiest.name: used["vehicle_hours"] * 60 / settings.period_minutes}
    )
    vehicles = offered_vehicles(outline, settings) or int(used["vehicles"])
    patterns, calls = line_patterns(plan, settings).values()
    courses = calls.merge(patterns.assign(route_id=route_ids(patterns))).rename(
        columns={"pattern_id": "trip_id"}
    )
    near, time_share = nearby(tables, settings), min(TIME_SHARE, TIME_SHARE_OF_ALL / len(periods))
    frequencies_only = {
        "lines.model": "travel_time",
        "lines.replan": True,
        "lines.keep_routes": True,
        # Both were kept when the routes were planned. What a period must serve is in `lines.keep`.
        "lines.cover_km": None,
        "lines.max_changes": None,
        "search.time_limit_seconds": settings.search.time_limit_seconds * time_share,
    }
    return {
        period.name: _of_any(period, outline, settings)
        | _offers(vehicles, shares[period.name], settings)
        | frequencies_only
        | {"lines.keep": sorted({*settings.lines.keep, *_kept(period, outline, courses, near)})}
        | {"lines.running_time_factors": _running_times(period, outline, courses)}
        for period in periods
    }


def _kept(period: Period, outline: Outline, courses: pd.DataFrame, near: pd.DataFrame) -> set[str]:
    """Without today's trips nothing tells which stops can do without service, so every line runs."""
    return (
        lines_to_keep(period.window, outline.today, courses, near)
        if outline.today
        else set(courses["line_id"])
    )


def _running_times(period: Period, outline: Outline, courses: pd.DataFrame) -> list[tuple[str, float]]:
    if not outline.today:
        return []
    return running_time_factors(courses, outline.today, period.window, outline.profile.reference)


def _of_any(period: Period, outline: Outline, settings: Settings) -> Changes:
    """`short-turn` schedules the whole period, where it has demand of its own."""
    changes = outline.profile.settings_for(period.window)
    window = period.window if outline.profile.is_at_its_time(period.window) else outline.profile.reference
    return changes | {
        "day.plan": False,
        "vehicle.mode": settings.default_mode,
        "short_turn.start": format_clock(window.start),
        "short_turn.end": format_clock(window.end),
    }


def _offers(vehicles: int | None, in_service: float | None, settings: Settings) -> Changes:
    hours = in_service and round(in_service * settings.period_minutes / 60, 2)
    hours = hours and min(hours, settings.fleet.hours or hours)
    offers = {"fleet.offered_vehicles": vehicles, "fleet.offered_hours": hours}
    return {key: value for key, value in offers.items() if value}
