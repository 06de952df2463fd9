"""The trips that set out in a time window, and their calls."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pandas as pd

from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.calendar import Calendar
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.modes import modes_of
from transitplan.formats.tabular.clocks import DAY_MINUTES
from transitplan.formats.tabular.dates import DAY
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings.section import format_clock

# Yesterday's trips run on past 24:00, and so may the window.
NEIGHBOURING_DAYS = (-1, 0, 1)


@dataclass(frozen=True)
class Window:
    date: datetime.date
    start: float
    end: float

    def __str__(self) -> str:
        return f"{self.date}, {format_clock(self.start)} to {format_clock(self.end)}"

    @property
    def hours(self) -> float:
        return (self.end - self.start) / 60


def trips_in(window: Window, feed: Feed, modes: Collection[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The trips by id, with their route, mode and `runs` in the window; and their stop times in order."""
    trips = _trips(feed, modes)
    calendar = Calendar(feed, trips["service_id"].drop_duplicates())
    days = [day for day in NEIGHBOURING_DAYS if day < 1 or window.end > DAY_MINUTES]
    running = {
        day: trips.index[trips["service_id"].isin(calendar.services(window.date + day * DAY))] for day in days
    }
    ids = pd.Index([], dtype="str").append(list(running.values())).unique()
    if ids.empty:
        raise calendar.no_service(window.date)
    calls = feed.read(tables.STOP_TIMES, lambda rows: rows["trip_id"].astype("category").isin(ids))
    calls = calls.sort_values(["trip_id", "stop_sequence"])
    if (spans := _departure_spans(calls, feed)).empty:
        remedy = "Give a feed with a timetable; service on demand cannot be imported."
        raise InputError(Fault("no trip has times", remedy, feed.file(tables.STOP_TIMES)))
    of_day = {day: spans[spans.index.isin(trip_ids)] for day, trip_ids in running.items()}
    runs = pd.concat([_runs(spans, window, day) for day, spans in of_day.items()]).groupby(level=0).sum()
    if not (runs > 0).any():
        raise calendar.no_service(window.date) if of_day[0].empty else _empty_window(window, of_day[0], feed)
    trips = trips.join(runs[runs > 0].rename("runs"), how="inner")
    return trips, calls[calls["trip_id"].isin(trips.index)]


def _trips(feed: Feed, modes: Collection[str]) -> pd.DataFrame:
    routes = feed.read(tables.ROUTES).drop_duplicates("route_id")
    routes = routes.assign(mode=modes_of(routes["route_type"])).set_index("route_id")
    trips = feed.read(tables.TRIPS).drop_duplicates()
    unknown, repeated = ~trips["route_id"].isin(routes.index), trips["trip_id"].duplicated()
    file = feed.file(tables.TRIPS)
    refuse(
        faults_at(trips.loc[unknown, "route_id"], "unknown route {!r}", "Add it to routes.txt.", file)
        + faults_at(trips.loc[repeated, "trip_id"], "trip {!r} is there twice", "Keep one.", file)
    )
    trips = trips.join(routes, on="route_id").set_index("trip_id")
    if missing := set(modes) - set(trips["mode"]):
        remedy = f"Choose among its modes: {', '.join(sorted(set(trips['mode'])))}."
        raise InputError(Fault(f"the feed has no mode {min(missing)!r}", remedy, str(feed.path)))
    return trips[trips["mode"].isin(modes)] if modes else trips


def _departure_spans(calls: pd.DataFrame, feed: Feed) -> pd.DataFrame:
    """By trip: its one departure at `start_time`, or one every `headway_secs` until `end_time`."""
    times = calls["departure_time"].fillna(calls["arrival_time"])
    departures = times.groupby(calls["trip_id"]).first().rename("start_time")
    repeats = feed.read_optional(tables.FREQUENCIES, lambda rows: rows["trip_id"].isin(departures.index))
    headways, remedy = repeats["headway_secs"], "Write the seconds between departures."
    refuse(
        faults_at(
            headways[~headways.between(1, 1e9)], "{} is no headway", remedy, feed.file(tables.FREQUENCIES)
        )
    )
    repeats = repeats.drop_duplicates().set_index("trip_id")
    repeats["end_time"] += DAY_MINUTES * (repeats["end_time"] < repeats["start_time"])
    if untimed := departures.isna().sum():
        feed.notes.append(f"{untimed:,} trips have no times, like those run on demand, and are left out.")
    return pd.concat([repeats, departures.drop(repeats.index).dropna().to_frame()])


def _runs(spans: pd.DataFrame, window: Window, day: int) -> pd.Series:
    start, end = window.start - day * DAY_MINUTES, window.end - day * DAY_MINUTES
    overlap = np.minimum(spans["end_time"], end) - np.maximum(spans["start_time"], start)
    repeated = overlap.clip(lower=0) * 60 / spans["headway_secs"]
    return repeated.round(2).fillna(spans["start_time"].between(start, end, inclusive="left").astype(float))


def _empty_window(window: Window, spans: pd.DataFrame, feed: Feed) -> InputError:
    first, last = spans["start_time"].min(), spans[["start_time", "end_time"]].max(axis=None)
    remedy = f"Choose times when trips set out: {format_clock(first)} to {format_clock(last)}."
    return InputError(Fault(f"no trip sets out on {window}", remedy, str(feed.path)))
