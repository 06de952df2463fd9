"""A day's trips, read from a feed."""

from collections.abc import Collection
from dataclasses import dataclass

import pandas as pd

from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.calendar import Calendar
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.modes import UNPLANNED_HUNDREDS, is_known, modes_of
from transitplan.formats.gtfs.service.departures import departures, neighbouring_days, without_copies
from transitplan.formats.gtfs.service.ids import once_each, respelt
from transitplan.formats.gtfs.service.stations import joined_into_stations, read_stops
from transitplan.formats.gtfs.service.timing import timed_calls
from transitplan.formats.gtfs.window import Window
from transitplan.formats.tabular.dates import DAY
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings.section import format_clock


@dataclass(frozen=True)
class Day:
    trips: pd.DataFrame
    """By id. Each runs the calls of the feed's trip `source`, `shift` minutes later, and may be `in_window`.
    It goes from `first_stop` at `start` to `last_stop` at `end`."""
    calls: pd.DataFrame
    """Of the feed's trips, in order of travel: at stations, and all with times."""
    stops: pd.DataFrame
    routes: pd.DataFrame


def read_day(feed: Feed, window: Window, modes: Collection[str]) -> Day:
    listed = feed.read(tables.TRIPS).drop_duplicates()
    routes = _routes(feed, listed["route_id"])
    listed = _of_modes(listed.assign(route_id=respelt(listed["route_id"], routes.index)), routes, modes, feed)
    calendar = Calendar(feed, listed["service_id"].drop_duplicates())
    running = {
        day: listed[listed["service_id"].isin(calendar.services(window.date + day * DAY))]
        for day in neighbouring_days(window)
    }
    ids = pd.concat(running.values())["trip_id"].unique()
    if not len(ids):
        raise calendar.no_service(window.date)
    calls = feed.read(tables.STOP_TIMES, lambda rows: rows["trip_id"].astype("category").isin(ids))
    calls = calls.sort_values(["trip_id", "stop_sequence"])
    trips = departures(running, calls, feed, window)
    if not trips["in_window"].any():
        raise calendar.no_service(window.date) if running[0].empty else _empty_window(window, trips, feed)
    calls = calls[calls["trip_id"].isin(trips["source"].unique())].dropna(subset="stop_id")
    stops = read_stops(feed, calls["stop_id"].drop_duplicates())
    calls = calls.assign(stop_id=respelt(calls["stop_id"], stops.index))
    trips = _sound(trips, listed, calls, stops, feed)
    calls = calls[calls["trip_id"].isin(trips["source"].unique())]
    stops = joined_into_stations(stops, calls, feed)
    calls = timed_calls(calls, stops, feed.notes)
    trips = without_copies(_with_ends(trips, calls), calls, feed.notes)
    if not trips["in_window"].any():
        problem = f"no trip on {window} serves two stations"
        raise InputError(Fault(problem, "Choose another time.", str(feed.path)))
    calls = calls[calls["trip_id"].isin(trips["source"].unique())].reset_index(drop=True)
    return Day(trips.set_index("trip_id"), calls, stops, routes[routes.index.isin(trips["route_id"])])


def _routes(feed: Feed, used: pd.Series) -> pd.DataFrame:
    rows = feed.read(tables.ROUTES, spare=lambda rows: ~rows["route_id"].isin(used))
    # Rows that differ only in how the route is shown do no harm.
    rows = rows.drop_duplicates(["route_id", "route_type"])
    rows["route_short_name"] = rows["route_short_name"].str.replace(r"^(\d+)\.0$", r"\1", regex=True)
    return once_each(rows, "route_id", used, feed.file(tables.ROUTES))


def _of_modes(trips: pd.DataFrame, routes: pd.DataFrame, modes: Collection[str], feed: Feed) -> pd.DataFrame:
    """With their `mode`, which is blank where the route is unknown."""
    types = routes.loc[routes.index.isin(trips["route_id"]), "route_type"]
    unplanned = types.index[(types // 100).isin(UNPLANNED_HUNDREDS)]
    for names, what in (
        (unplanned, "are flights, taxis or cars for hire and are left out"),
        (types.index[~is_known(types)], "have no known route_type and are taken for buses"),
    ):
        if len(names):
            feed.notes.append(f"{len(names):,} route(s), such as {names[0]!r}, {what}.")
    trips = trips[~trips["route_id"].isin(unplanned)]
    trips = trips.assign(mode=trips["route_id"].map(modes_of(types)))
    if orphans := trips["mode"].isna().sum():
        feed.notes.append(f"{orphans:,} trip(s) have a route that is not in routes.txt and are left out.")
    if missing := set(modes) - set(trips["mode"]):
        remedy = f"Choose among its modes: {', '.join(sorted(set(trips['mode'].dropna())))}."
        raise InputError(Fault(f"the feed has no mode {min(missing)!r}", remedy, str(feed.path)))
    return trips[trips["mode"].isin(modes) | trips["mode"].isna()] if modes else trips


def _sound(
    trips: pd.DataFrame, listed: pd.DataFrame, calls: pd.DataFrame, stops: pd.DataFrame, feed: Feed
) -> pd.DataFrame:
    """A faulty trip is refused in the window, which it would falsify, and is left out at other times."""
    needed, file = trips.loc[trips["in_window"], "source"].unique(), feed.file(tables.TRIPS)
    rows = listed[listed["trip_id"].isin(needed) & listed["service_id"].isin(trips["service_id"].unique())]
    once_each(rows[["trip_id", "route_id"]], "trip_id", rows["trip_id"], file)
    astray = calls[~calls["stop_id"].isin(stops.index)].sort_index()
    unknown = astray.loc[astray["trip_id"].isin(needed), "stop_id"].drop_duplicates()
    refuse(
        faults_at(
            rows.loc[rows["mode"].isna(), "route_id"], "unknown route {!r}", "Add it to routes.txt.", file
        )
        + faults_at(unknown, "unknown stop {!r}", "Add it to stops.txt.", feed.file(tables.STOP_TIMES))
    )
    if len(astray):
        feed.notes.append(
            f"{astray['trip_id'].nunique():,} trip(s) outside the window call at a stop that is not in "
            f"stops.txt, such as {astray['stop_id'].iloc[0]!r}, and are left out."
        )
    return trips[trips["mode"].notna() & ~trips["source"].isin(astray["trip_id"])]


def _with_ends(trips: pd.DataFrame, calls: pd.DataFrame) -> pd.DataFrame:
    ends = calls.groupby("trip_id").agg(
        first_stop=("stop_id", "first"),
        last_stop=("stop_id", "last"),
        start=("departure", "first"),
        end=("arrival", "last"),
    )
    trips = trips.drop(columns="start").join(ends, on="source", how="inner")
    trips = trips.assign(start=trips["start"] + trips["shift"], end=trips["end"] + trips["shift"])
    return trips.sort_values(["route_id", "start"], kind="stable", ignore_index=True)


def _empty_window(window: Window, trips: pd.DataFrame, feed: Feed) -> InputError:
    starts = trips.loc[trips["day"] == 0, "start"]
    remedy = "Choose another date: this one's trips have no times."
    if len(starts):
        remedy = (
            f"Choose times when trips set out: {format_clock(starts.min())} to {format_clock(starts.max())}."
        )
    return InputError(Fault(f"no trip sets out on {window}", remedy, str(feed.path)))
