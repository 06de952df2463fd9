"""A period's short-turn schedule in place of the periodic trips of its metro lines."""

import pandas as pd

from transitplan.models.day.promises import WAY
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.blocks import DAY_CHANGES
from transitplan.schemas.tables.trips import TRIP_STOPS, TRIPS
from transitplan.schemas.views.takeover import give_way
from transitplan.schemas.views.trips import timetabled_trips


def with_schedule(day: Tables, plan: Tables, settings: Settings) -> dict[str, pd.DataFrame]:
    """The day's tables, with the services of the period's `plan`."""
    schedule = timetabled_trips({name: rows for name, rows in plan.items() if name != "timetable"}, settings)
    periodic, services = _calls(day), _calls(schedule).assign(block_id=None)
    periodic = give_way(periodic, services, plan, settings)
    calls = pd.concat([periodic.assign(part=0), services.assign(part=1)], ignore_index=True)
    calls = calls.assign(sets_out=calls.groupby(["part", "trip"])["departure"].transform("first")).query(
        "sets_out >= 0"
    )
    calls = calls.assign(trip=calls.groupby(["sets_out", "part", "trip"]).ngroup() + 1).sort_values(
        "trip", kind="stable"
    )
    first, last = ~calls["trip"].duplicated(), ~calls["trip"].duplicated(keep="last")
    new_ids = (
        calls[first & (calls["part"] == 0)]
        .drop_duplicates("trip_id")
        .set_index("trip_id")["trip"]
        .astype(str)
    )
    calls = calls.assign(
        trip_id=calls["trip"].astype(str),
        continues_as=calls["continues_as"].map(new_ids).where(calls["mode"] != "metro"),
        sequence=calls.groupby("trip").cumcount() + 1,
        arrival=calls["arrival"].mask(first, calls["departure"]),
        departure=calls["departure"].mask(last, calls["arrival"]),
        km=calls["km"].mask(first, 0),
    )
    return {
        "trips": TRIPS.frame(calls[first].reset_index(drop=True)),
        "trip_stops": TRIP_STOPS.frame(calls.reset_index(drop=True)),
        "day_changes": pd.concat(
            [day["day_changes"], _scheduled(day, periodic, services)], ignore_index=True
        ),
    }


def leaves_gap(before: Tables, after: Tables, settings: Settings) -> bool:
    """Whether a stop now goes unserved for longer than the timetable or the schedule's own rule lets it."""
    start, end = settings.short_turn.start or 0, settings.short_turn.end or 0
    periodic, scheduled = (_longest_gaps(day, start, end, settings.period_minutes) for day in (before, after))
    allowed = periodic.clip(lower=settings.short_turn.headway_minutes[1])
    return bool((scheduled.reindex(allowed.index, fill_value=end - start).round(3) > allowed.round(3)).any())


def _longest_gaps(day: Tables, start: float, end: float, fringe: float) -> pd.Series:
    calls = _calls(day).query("mode == 'metro'").sort_values("departure")
    calls = calls.assign(gap=calls.groupby(["stop_id", "direction"])["departure"].diff())
    near = calls["departure"].between(start - fringe, end + 2 * fringe)
    return calls[near].groupby(["stop_id", "direction"])["gap"].max().dropna()


def _calls(day: Tables) -> pd.DataFrame:
    calls = day["trips"].reset_index(drop=True).reset_index(names="trip").merge(day["trip_stops"])
    return calls.sort_values(["trip", "sequence"], ignore_index=True)


def _scheduled(day: Tables, left: pd.DataFrame, services: pd.DataFrame) -> pd.DataFrame:
    """A row for each line and direction that has services or has given way to them."""
    calls = _calls(day)
    ours = calls[calls["trip_id"].isin(calls["trip_id"].drop(left.index).unique())]
    spans = pd.concat([ours, services]).groupby(WAY, as_index=False)["departure"].agg(["min", "max"])
    start = spans["min"].clip(lower=0)
    return DAY_CHANGES.frame(spans.assign(kind="scheduled", departure=start, minutes=spans["max"] - start))
