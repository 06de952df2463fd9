"""A day's trips: the periodic timetable rolled out, with the short-turn services in their window."""

import numpy as np
import pandas as pd

from transitplan.formats.export.contents import line_calls, require, require_links
from transitplan.formats.export.takeover import give_way
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.plan import Plan
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.views.network import ENDS

USUAL_START, USUAL_END = "05:00", "24:00"
CALL = ["trip", "line_id", "direction", "mode", "train_id", "stop_id", "arrival", "departure", "skipped"]


def day_calls(plan: Plan, start: float, end: float) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The calls of the trips that set out from `start` up to `end`, numbered from 0 in order of time."""
    require_links(plan)
    if "services" not in plan.tables:
        require(plan, "timetable", "timetable")
    services = _service_calls(plan)
    if "timetable" in plan.tables:
        periodic = _rolled_out(_period_calls(plan), plan, start, end)
        parts = [give_way(periodic, services, plan), services] if len(services) else [periodic]
    else:
        parts = [services]
    calls = pd.concat([part[CALL] for part in parts], keys=range(len(parts)), names=["part", None])
    calls = calls.reset_index("part").reset_index(drop=True)
    calls = calls.assign(sets_out=calls.groupby(["part", "trip"])["departure"].transform("first"))
    calls = calls[calls["sets_out"].between(start, end, inclusive="left")]
    if calls.empty:
        problem = f"no trip sets out from {format_clock(start)} to {format_clock(end)}"
        raise InputError(Fault(problem, "Lengthen the service day; past midnight write 25:00 for 01:00."))
    calls = calls.assign(trip=calls.groupby(["sets_out", "part", "trip"]).ngroup())
    calls = calls.sort_values("trip", kind="stable", ignore_index=True)[CALL]
    return _without_outer_dwells(calls), _notes(plan, services, start, end)


def _period_calls(plan: Plan) -> pd.DataFrame:
    """One period's trips, in minutes from its start; they may run on beyond its end."""
    tables = plan.tables
    riding = tables["activities"].query("type in ('drive', 'wait')")[["activity_id", "to_event"]]
    since_previous = riding.merge(tables["activity_loads"]).set_index("to_event")["duration"]
    events = tables["events"].merge(tables["timetable"]).sort_values("event_id")
    events = events.assign(trip=events.groupby(["pattern_id", "repetition"], sort=False).ngroup())
    steps = events["event_id"].map(since_previous).fillna(events["time"])
    events = events.assign(
        minute=steps.groupby(events["trip"]).cumsum() / tables["clock"]["units_per_minute"].item()
    )
    by_call = events.groupby(["trip", "sequence", "line_id", "direction", "stop_id"])["minute"]
    calls = by_call.agg(arrival="first", departure="last").reset_index()
    modes = line_calls(plan).groupby("line_id")["mode"].first()
    return calls.assign(mode=calls["line_id"].map(modes), train_id=None, skipped=False)


def _rolled_out(calls: pd.DataFrame, plan: Plan, start: float, end: float) -> pd.DataFrame:
    """A period starts at midnight."""
    (clock,) = plan.tables["clock"].itertuples()
    period = clock.period / clock.units_per_minute
    periods = np.arange(start // period, end // period + 1, dtype=int).repeat(len(calls))
    day = calls.iloc[np.arange(len(periods)) % len(calls)].reset_index(drop=True)
    return day.assign(
        trip=day["trip"] + periods * len(calls),
        arrival=day["arrival"] + periods * period,
        departure=day["departure"] + periods * period,
    )


def _service_calls(plan: Plan) -> pd.DataFrame:
    if "services" not in plan.tables:
        return pd.DataFrame(columns=CALL)
    calls = plan.tables["services"].drop(columns=ENDS).merge(plan.tables["service_stops"])
    calls = calls.sort_values(["service_id", "sequence"], ignore_index=True)
    return calls.assign(trip=calls["service_id"].factorize()[0], mode="metro")


def _without_outer_dwells(calls: pd.DataFrame) -> pd.DataFrame:
    return calls.assign(
        arrival=calls["arrival"].where(calls["trip"].duplicated(), calls["departure"]),
        departure=calls["departure"].where(calls["trip"].duplicated(keep="last"), calls["arrival"]),
    )


def _notes(plan: Plan, services: pd.DataFrame, start: float, end: float) -> tuple[str, ...]:
    day = f"{format_clock(start)} to {format_clock(end)}"
    if "timetable" not in plan.tables:
        return (f"The plan has no periodic timetable: these are its short-turn services from {day}.",)
    notes = [f"The planning period's timetable runs all day, from {day}."]
    for line_id, times in services.groupby("line_id")["departure"]:
        window = f"{format_clock(max(times.min(), 0))} to {format_clock(times.max())}"
        notes.append(f"Line {line_id} has short-turn services from {window}.")
    return tuple(notes)
