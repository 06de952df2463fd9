"""The trips that a schedule is compared with: the timetable's, and the agency's own."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

import pandas as pd

from transitplan.models.blocks import count_vehicles
from transitplan.models.short_turn.inputs.task import Task
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.trips import todays_trips


class Operated(NamedTuple):
    """`calls` are those at the track's stops, in order, with times from the window's opening."""

    calls: pd.DataFrame
    trains: int  # that the trips under way in the window need

    def each_trip(self) -> Iterator[pd.DataFrame]:
        return (calls for _, calls in self.calls.groupby("trip_id", sort=False) if len(calls) > 1)


def periodic_service(tables: Tables, settings: Settings, line_ids: Collection[str], task: Task) -> Operated:
    trips = tables["trips"]
    return _operated(trips[trips["line_id"].isin(line_ids)], tables["trip_stops"], tables, settings, task)


def todays_service(
    tables: Tables, settings: Settings, links: set[tuple[str, str]], task: Task
) -> Operated | None:
    """The metro trips that use any of the links. None unless they serve all their stops within the window."""
    if "today_trips" not in tables:
        return None
    trips, calls = todays_trips(tables).values()
    stop_ids = {stop for link in links for stop in link}
    calls = calls[calls["trip_id"].isin(trips.loc[trips["mode"] == "metro", "trip_id"])].sort_values(
        "sequence"
    )
    hops = pd.MultiIndex.from_arrays([calls.groupby("trip_id")["stop_id"].shift(), calls["stop_id"]])
    own = trips[trips["trip_id"].isin(calls.loc[hops.isin(list(links)), "trip_id"])]
    calls = calls[calls["trip_id"].isin(own["trip_id"]) & calls["stop_id"].isin(stop_ids)]
    if stop_ids - set(calls.loc[calls["departure"].between(*task.window), "stop_id"]):
        return None
    return _operated(own, calls, tables, settings, task)


def _operated(
    trips: pd.DataFrame, calls: pd.DataFrame, tables: Tables, settings: Settings, task: Task
) -> Operated:
    calls = calls[calls["trip_id"].isin(trips["trip_id"])]
    trains = count_vehicles(trips, calls, tables, settings, task.window)
    calls = calls.merge(trips[["trip_id", "line_id", "direction", "continues_as"]]).sort_values("sequence")
    calls[["arrival", "departure"]] -= task.window.start
    by_trip = calls.groupby("trip_id")
    times = {"start": by_trip["departure"].transform("first"), "end": by_trip["arrival"].transform("last")}
    return Operated(calls.assign(**times).sort_values(["start", "trip_id", "sequence"]), trains)
