"""The trips of a day, from a periodic timetable, a short-turn schedule or today's service."""

from collections import deque

import numpy as np
import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.trips import TRIP_STOPS, TRIPS
from transitplan.schemas.views.network import line_patterns
from transitplan.schemas.views.rollout import period_calls, repeated_calls, service_calls
from transitplan.schemas.views.takeover import TOLERANCE_MINUTES, give_way
from transitplan.schemas.views.window import Window, cap_minutes, score_window

USUAL_DAY = Window(5 * 60.0, 24 * 60.0)


def plan_trips(tables: Tables, settings: Settings) -> dict[str, pd.DataFrame]:
    """A finished plan's `trips` and `trip_stops`, also where it stores none. Empty if it has no times."""
    if "trips" in tables:
        return {name: tables[name] for name in ("trips", "trip_stops")}
    return timetabled_trips(tables, settings) if has_times(tables) else {}


def has_times(tables: Tables) -> bool:
    """Whether `timetabled_trips` can roll them out. A bare event-activity network has no trips."""
    return "links" in tables and ("services" in tables or ("timetable" in tables and "patterns" in tables))


def todays_trips(tables: Tables) -> dict[str, pd.DataFrame]:
    """Today's service as a plan's `trips` and `trip_stops`."""
    return {"trips": tables["today_trips"], "trip_stops": tables["today_trip_stops"]}


def runs_as_today(tables: Tables, settings: Settings) -> bool:
    """Whether the plan is today's own trips, which no stage may alter."""
    return settings.timetable.model == "today" and "today_trips" in tables


def timetabled_trips(
    tables: Tables,
    settings: Settings,
    span: tuple[float, float] | None = None,
    patterns: Tables | None = None,
) -> dict[str, pd.DataFrame]:
    """`trips` and `trip_stops` of the `timetable` and of any `services`, numbered in order of time.

    These are the trips that set out from the span's start up to its end. By default it is the usual day,
    widened to all that the score's passengers can ride, even if that begins before midnight.
    Short-turn replaces the timetable's `patterns` and `pattern_stops`; unless given, the lines yield them.
    """
    parts = [service_calls(tables, settings)] if len(tables.get("services", ())) else []
    if "timetable" in tables:
        if patterns is None:
            patterns = line_patterns(tables, settings) if parts and "lines" in tables else {}
        one_period = period_calls({**tables, **patterns})
        span = span or _service_day(one_period, tables, settings)
        period = tables["clock"]["period"].item() / tables["clock"]["units_per_minute"].item()
        periodic = repeated_calls(one_period, period, *span)
        parts.insert(0, give_way(periodic, parts[0], tables, settings) if parts else periodic)
    calls = _in_order_of_time(parts, *(span or (-np.inf, np.inf)))
    return {"trips": _trips(calls, settings), "trip_stops": _trip_stops(calls)}


def _service_day(calls: pd.DataFrame, tables: Tables, settings: Settings) -> Window:
    window, times = score_window(tables, settings), calls.groupby("trip")["arrival"]
    start, end = window.start - (times.max() - times.min()).max(), window.end + cap_minutes(tables, settings)
    if "services" in tables:
        leaving = tables["service_stops"]["departure"]
        start, end = min(start, leaving.min()), max(end, leaving.max())
    return Window(min(USUAL_DAY.start, start), max(USUAL_DAY.end, end))


def _in_order_of_time(parts: list[pd.DataFrame], start: float, end: float) -> pd.DataFrame:
    calls = pd.concat([part.assign(part=number) for number, part in enumerate(parts)], ignore_index=True)
    calls = calls.assign(sets_out=calls.groupby(["part", "trip"])["departure"].transform("first"))
    calls = calls[calls["sets_out"].between(start, end, inclusive="left")]
    calls = calls.assign(trip=calls.groupby(["sets_out", "part", "trip"]).ngroup() + 1)
    calls = calls.sort_values("trip", kind="stable", ignore_index=True)
    first, last = ~calls["trip"].duplicated(), ~calls["trip"].duplicated(keep="last")
    # A skipped stop's distance goes to the next that is served.
    served_before = (~calls["skipped"]).cumsum().shift(fill_value=0)
    return calls.assign(
        arrival=calls["arrival"].mask(first, calls["departure"]),
        departure=calls["departure"].mask(last, calls["arrival"]),
        km=calls["km"].mask(first, 0).groupby(served_before).transform("sum"),
    )[~calls["skipped"]]


def _trips(calls: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    first, last = (calls.drop_duplicates("trip", keep=end).set_index("trip") for end in ("first", "last"))
    onward = _next_laps(first.assign(arrival=last["arrival"])[first["stop_id"] == last["stop_id"]], settings)
    trips = first.assign(trip_id=first.index.astype(str), continues_as=first.index.map(onward.get))
    return TRIPS.frame(trips.reset_index(drop=True))


def _next_laps(laps: pd.DataFrame, settings: Settings) -> dict[int, str]:
    """For each lap of a ring, the one that its vehicle runs next: first in, first out."""
    onward: dict[int, str] = {}
    for _, ring in laps.groupby(["line_id", "direction", "stop_id"]):
        ready = deque((ring["arrival"].sort_values() + settings.route.min_turnaround_minutes).items())
        for lap, departure in ring["departure"].items():
            if ready[0][0] != lap and ready[0][1] <= departure + TOLERANCE_MINUTES:
                onward[ready.popleft()[0]] = str(lap)
    return onward


def _trip_stops(calls: pd.DataFrame) -> pd.DataFrame:
    calls = calls.assign(trip_id=calls["trip"].astype(str), sequence=calls.groupby("trip").cumcount() + 1)
    return TRIP_STOPS.frame(calls.reset_index(drop=True))
