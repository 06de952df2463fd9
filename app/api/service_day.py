"""A plan's day as the exports need it: the trips of a span of time, each with its vehicle."""

import math
from dataclasses import replace

import pandas as pd

from transitplan.formats.gtfs.service.departures import of_neighbouring_day
from transitplan.models import blocks
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.plan import Plan
from transitplan.schemas.result import Tables
from transitplan.schemas.settings.section import format_clock, parse_clock
from transitplan.schemas.views.trips import (
    USUAL_DAY,
    has_times,
    plan_trips,
    runs_as_today,
    timetabled_trips,
    todays_trips,
)


def with_service_day(plan: Plan, start: str | None = None, end: str | None = None) -> tuple[Plan, list[str]]:
    """With the `trips` that set out from `start` up to `end`, by default all, and their `blocks`; and notes.

    A plan without times comes back as it is.
    """
    since, until = _clock(start, 0), _clock(end, math.inf)
    tables = dict(plan.tables)
    if runs_as_today(tables, plan.settings):
        tables |= todays_trips(tables)
    if _repeats(plan) and ((start and since < USUAL_DAY.start) or (end and until > USUAL_DAY.end)):
        span = since if start else USUAL_DAY.start, until if end else USUAL_DAY.end
        tables |= timetabled_trips(tables, plan.settings, span)
        tables.pop("blocks", None)
    elif day := plan_trips(tables, plan.settings):
        tables |= day
    else:
        return plan, []
    starts = _starts(tables)
    if (kept := starts.index[starts.between(since, until, inclusive="left")]).empty:
        problem = f"no trip sets out from {start or 'midnight'} to {end or 'the end of the day'}"
        raise InputError(Fault(problem, "Lengthen the service day; past midnight write 25:00 for 01:00."))
    tables |= _only(kept, tables)
    tables["blocks"] = _blocks(tables, plan)
    return replace(plan, tables=tables), _notes(tables, plan)


def _clock(text: str | None, default: float) -> float:
    try:
        return default if text is None else parse_clock(text)
    except ValueError:
        raise InputError(Fault(f"{text!r} is not a time of day", "Write it as HH:MM.")) from None


def _repeats(plan: Plan) -> bool:
    """Whether one period's timetable runs all day, and so can run on for longer."""
    periodic = has_times(plan.tables) and "timetable" in plan.tables
    return periodic and not runs_as_today(plan.tables, plan.settings) and "periods" not in plan.tables


def _starts(tables: Tables) -> pd.Series:
    return tables["trip_stops"].groupby("trip_id")["departure"].min()


def _only(kept: pd.Index, tables: Tables) -> dict[str, pd.DataFrame]:
    # Every day of the feed has the same trips, so its neighbours bring their own.
    if not (borrowed := of_neighbouring_day(kept)).all():
        kept = kept[~borrowed]
    trips, calls = (tables[name][tables[name]["trip_id"].isin(kept)] for name in ("trips", "trip_stops"))
    onward = trips["continues_as"]
    return {"trips": trips.assign(continues_as=onward.where(onward.isin(kept))), "trip_stops": calls}


def _blocks(tables: Tables, plan: Plan) -> pd.DataFrame:
    """As the plan has them, if it has one for each trip."""
    if "blocks" in tables and tables["trips"]["trip_id"].isin(tables["blocks"]["trip_id"]).all():
        return tables["blocks"]
    # The plan is made: an export shows what it needs, and does not hold it to a limit again.
    fleet = plan.settings.fleet.model_copy(update={"vehicles": None})
    lines = plan.settings.lines.model_copy(update={"max_vehicles": None})
    unlimited = plan.settings.model_copy(update={"fleet": fleet, "lines": lines})
    return blocks.solve(tables, unlimited, Deadline(0)).tables["blocks"]


def _notes(tables: Tables, plan: Plan) -> list[str]:
    starts = _starts(tables)
    day = f"{len(starts):,} trips set out from {format_clock(starts.min())} to {format_clock(starts.max())}."
    if runs_as_today(tables, plan.settings):
        return [f"These are today's own trips: {day}"]
    notes = [f"The planning period's timetable runs all day: {day}" if _repeats(plan) else day]
    if "services" in tables:
        calls = tables["service_stops"].merge(tables["services"][["service_id", "line_id"]])
        for line_id, times in calls.groupby("line_id")["departure"]:
            window = f"{format_clock(max(times.min(), 0))} to {format_clock(times.max())}"
            notes.append(f"Line {line_id} has short-turn services from {window}.")
    return notes
