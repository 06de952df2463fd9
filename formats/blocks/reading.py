"""A date's trips as vehicles run them: from platform to platform, also where nobody may board."""

import datetime
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.calendar import Calendar
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.modes import modes_of
from transitplan.formats.gtfs.service.departures import departures
from transitplan.formats.gtfs.service.ids import once_each, respelt
from transitplan.formats.gtfs.service.seated import STAY_SEATED
from transitplan.formats.gtfs.service.stations import read_stops
from transitplan.formats.gtfs.window import Window
from transitplan.formats.tabular.clocks import DAY_MINUTES
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.scenario import STOPS
from transitplan.schemas.tables.trips import TRIP_STOPS, TRIPS


class FeedDay(NamedTuple):
    tables: Tables
    """`stops`, `trips`, and `trip_stops` with the two ends of each trip."""
    repeating: pd.Series
    """The ids given to the departures of trips in frequencies.txt."""
    other_trips: pd.DataFrame
    """The rows of trips.txt that cannot get a block: those of other dates, and those that repeat."""
    stations: pd.Series
    """The parent station of each stop that has one."""


def read_feed_day(feed: Feed, date: datetime.date, turnaround: float) -> FeedDay:
    listed = feed.read(tables.TRIPS).drop_duplicates()
    calendar = Calendar(feed, listed["service_id"].drop_duplicates())
    running = _with_modes(listed[listed["service_id"].isin(calendar.services(date))], feed)
    if running.empty:
        raise calendar.no_service(date)
    ids = running["trip_id"].unique()
    calls = feed.read(tables.STOP_TIMES, lambda rows: rows["trip_id"].astype("category").isin(ids))
    calls = calls.sort_values(["trip_id", "stop_sequence"])
    trips = departures({0: running}, calls, feed, Window(date, 0, DAY_MINUTES))
    ends = _ends(calls, turnaround)
    stops = read_stops(feed, ends["stop_id"].drop_duplicates())
    ends = ends.assign(stop_id=respelt(ends["stop_id"], stops.index))
    unknown = ends.loc[~ends["stop_id"].isin(stops.index), "stop_id"].sort_index().drop_duplicates()
    refuse(faults_at(unknown, "unknown stop {!r}", "Add it to stops.txt.", feed.file(tables.STOP_TIMES)))
    ends = trips[["trip_id", "source", "shift"]].merge(ends.rename(columns={"trip_id": "source"}))
    times = ends["time"] + ends["shift"]
    trips = trips[trips["trip_id"].isin(ends["trip_id"])]
    trips = trips.assign(
        line_id=trips["route_id"],
        direction=0,
        direction_id=None,
        block_id=trips["block_id"].mask(trips["repeats"]),
        continues_as=trips["trip_id"].map(_staying_seated(feed, trips["trip_id"])),
    )
    own = {
        "stops": STOPS.frame(_placed(stops).reset_index()),
        "trips": TRIPS.frame(trips),
        "trip_stops": TRIP_STOPS.frame(ends.assign(arrival=times, departure=times)),
    }
    others = listed[~listed["trip_id"].isin(trips.loc[~trips["repeats"], "trip_id"])]
    return FeedDay(own, trips.loc[trips["repeats"], "trip_id"], others, stops["parent_station"].dropna())


def _with_modes(trips: pd.DataFrame, feed: Feed) -> pd.DataFrame:
    routes = feed.read(tables.ROUTES, spare=lambda rows: ~rows["route_id"].isin(trips["route_id"]))
    modes = modes_of(routes.drop_duplicates("route_id").set_index("route_id")["route_type"])
    trips, file = trips.assign(route_id=respelt(trips["route_id"], modes.index)), feed.file(tables.TRIPS)
    once_each(trips[["trip_id", "route_id"]], "trip_id", trips["trip_id"], file)
    unknown = trips.loc[~trips["route_id"].isin(modes.index), "route_id"]
    refuse(faults_at(unknown, "unknown route {!r}", "Add it to routes.txt.", file))
    return trips.assign(mode=trips["route_id"].map(modes))


def _ends(calls: pd.DataFrame, turnaround: float) -> pd.DataFrame:
    """A long stand at either end counts into the trip, since the trips of a block may not overlap at all."""
    calls = calls.assign(
        arrival=calls["arrival_time"].fillna(calls["departure_time"]),
        departure=calls["departure_time"].fillna(calls["arrival_time"]),
    ).dropna(subset=["stop_id", "arrival"])
    first, last = (calls.drop_duplicates("trip_id", keep=end) for end in ("first", "last"))
    start = np.minimum(first["departure"], first["arrival"] + turnaround / 2).to_numpy()
    end = np.maximum(last["arrival"], last["departure"] - turnaround / 2).to_numpy()
    # Some feeds go from 23:59 to 00:01 where they should write 24:01.
    end = np.maximum(end + DAY_MINUTES * (end - start < -DAY_MINUTES / 2), start)
    both = pd.concat([first.assign(sequence=1, time=start), last.assign(sequence=2, time=end)])
    return both[["trip_id", "sequence", "stop_id", "time"]]


def _placed(stops: pd.DataFrame) -> pd.DataFrame:
    """A platform without a position has its station's."""
    return stops.fillna({axis: stops["parent_station"].map(stops[axis]) for axis in ("lat", "lon")})


def _staying_seated(feed: Feed, running: pd.Series) -> pd.Series:
    rules = feed.read_optional(tables.TRANSFERS)
    seated = rules[rules["transfer_type"] == STAY_SEATED]
    seated = seated[seated["to_trip_id"].isin(running)].dropna(subset="from_trip_id")
    return seated.drop_duplicates("from_trip_id").set_index("from_trip_id")["to_trip_id"]
