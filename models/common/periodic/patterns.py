"""From the table `patterns` to timed routes, and from departure minutes to trips."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.routes import Garage, Route
from transitplan.models.common.periodic.service import Run, call_array
from transitplan.models.route.events.frequencies import repeated_patterns
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.trips import TRIP_STOPS, TRIPS
from transitplan.schemas.views.window import cap_minutes, score_window


class PatternRoute(NamedTuple):
    rows: tuple[int, ...]  # of `patterns`, one for each run
    route: Route


def timed_calls(tables: Tables) -> pd.DataFrame:
    """`pattern_stops` in order, with `arrival` and `departure` in minutes since the trip's start."""
    calls = tables["patterns"][["pattern_id"]].merge(tables["pattern_stops"].sort_values("sequence"))
    departure = (calls["run_minutes"] + calls["dwell_minutes"]).groupby(calls["pattern_id"]).cumsum()
    return calls.assign(arrival=departure - calls["dwell_minutes"], departure=departure)


def call_arrays(calls: pd.DataFrame, stops: pd.DataFrame, garage: Garage) -> list[Array]:
    """One for each pattern of the timed calls."""
    columns = (
        pd.Index(stops["stop_id"]).get_indexer(calls["stop_id"]),
        garage.ticks.up(calls["arrival"].to_numpy()),
        garage.ticks.down(calls["departure"].to_numpy()),
        calls["may_board"].to_numpy(),
        calls["may_alight"].to_numpy(),
    )
    firsts = np.flatnonzero(~calls["pattern_id"].duplicated())[1:]
    return [
        call_array(*parts) for parts in zip(*(np.split(column, firsts) for column in columns), strict=True)
    ]


def group_routes(tables: Tables, runs: list[Run], garage: Garage) -> list[PatternRoute]:
    """`runs` are those of the `patterns`. A two-way line is a route; one-way lines pair up within theirs."""
    patterns = tables["patterns"]
    is_two_way = patterns["line_id"].duplicated(keep=False)
    groups = list(zip(patterns["route_id"], patterns["line_id"].where(is_two_way, ""), strict=True))
    types = garage.types_of(patterns, tables["pattern_stops"])
    return [
        PatternRoute(rows, Route(tuple(runs[row] for row in rows), int(types[rows[0]])))
        for rows in garage.paired(runs, groups)
    ]


def pattern_routes(
    tables: Tables, settings: Settings, garage: Garage, minutes: pd.Series
) -> list[PatternRoute]:
    """`minutes` has each pattern's first departure. Where it is blank, vehicles turn back at once."""
    ticks, trips = garage.ticks, repeated_patterns(tables, settings)["repetitions"].to_numpy()
    calls, firsts = (
        call_arrays(timed_calls(tables), tables["stops"], garage),
        minutes.to_numpy() * ticks.per_minute,
    )
    runs = [
        Run(calls[row], ticks.evenly(round(np.nan_to_num(first)), trips[row]))
        for row, first in enumerate(firsts)
    ]
    routes = []
    for rows, route in group_routes(tables, runs, garage):
        if len(rows) == 2 and np.isnan(firsts[rows[1]]):
            out, back = route.runs
            route = Route((out, _straight_back(out, back, garage)), route.vehicle_type)
        routes.append(PatternRoute(rows, route))
    return routes


def _straight_back(out: Run, back: Run, garage: Garage) -> Run:
    """On a whole minute, unless that costs a vehicle."""
    ready, minute = out.starts[0] + garage.busy_ticks(out.calls, back.calls), garage.ticks.per_minute
    firsts = np.array([np.ceil(np.ceil(ready / minute) * minute), np.ceil(ready)], np.int64)
    vehicles = garage.own_vehicles((out.calls, back.calls), (out.starts[:1], firsts), len(back.starts))
    return Run(back.calls, garage.ticks.evenly(firsts[np.argmin(vehicles)], len(back.starts)))


def departure_trips(tables: Tables, settings: Settings) -> dict[str, pd.DataFrame]:
    """The `trips` and `trip_stops` that the score can see, where `line_departures` are kept exactly."""
    patterns, calls = (
        repeated_patterns(tables, settings).merge(tables["line_departures"]),
        timed_calls(tables),
    )
    period, window = settings.period_minutes, score_window(tables, settings)
    opens, closes = window.start - calls["arrival"].max(), window.end + cap_minutes(tables, settings)
    starts = [
        opens // period * period + first + np.arange(-period, closes - opens + period, period / trips)
        for first, trips in zip(patterns["minute"], patterns["repetitions"], strict=True)
    ]
    trips = patterns.assign(start=starts).explode("start", ignore_index=True).astype({"start": float})
    trips = trips[trips["start"].between(opens, closes)].reset_index(drop=True)
    trips = trips.assign(trip_id=trips.index.astype(str))
    calls = trips[["trip_id", "pattern_id", "start"]].merge(calls)
    times = {name: calls[name] + calls["start"] for name in ("arrival", "departure")}
    return {"trips": TRIPS.frame(trips), "trip_stops": TRIP_STOPS.frame(calls.assign(**times))}
