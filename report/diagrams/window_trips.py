"""The trips that the timetable's diagrams show: those under way while the scored passengers set out."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.report.diagrams.event_trips import event_trips
from transitplan.report.route_names import RouteNames
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.network import route_ids
from transitplan.schemas.views.trips import plan_trips
from transitplan.schemas.views.window import Window, score_window

LEAST_MINUTES, MOST_MINUTES = 30, 180


class Trips(NamedTuple):
    """Those of a route that call at the same stops."""

    direction: int
    stops: list[str]
    times: list[np.ndarray]
    """For each trip, its arrival and departure at each stop."""


def window_trips(plan: Plan, names: RouteNames) -> tuple[Window, dict[str, list[Trips]]]:
    """By route. A library's instance has no time of day, so its period starts at midnight."""
    if day := plan_trips(plan.tables, plan.settings):
        start, end = score_window(plan.tables, plan.settings)
        window = Window(start, start + min(max(end - start, LEAST_MINUTES), MOST_MINUTES))
        return window, _under_way(day["trips"], day["trip_stops"], window)
    return _repeated(plan, names)


def _under_way(trips: pd.DataFrame, calls: pd.DataFrame, window: Window) -> dict[str, list[Trips]]:
    spans = calls.groupby("trip_id").agg(start=("departure", "min"), end=("arrival", "max"))
    running = spans.index[(spans["start"] < window.end) & (spans["end"] > window.start)]
    trips, calls = (rows[rows["trip_id"].isin(running)] for rows in (trips, calls))
    calls = calls.sort_values("sequence", kind="stable")
    rows_of, stop_ids = calls.groupby("trip_id").indices, calls["stop_id"].to_numpy(object)
    times = calls[["arrival", "departure"]].to_numpy(float)
    alike: dict[tuple[str, int, tuple[str, ...]], list[np.ndarray]] = {}
    for trip_id, route_id, direction in zip(
        trips["trip_id"], route_ids(trips), trips["direction"], strict=True
    ):
        rows = rows_of[trip_id]
        alike.setdefault((route_id, direction, tuple(stop_ids[rows])), []).append(times[rows])
    by_route: dict[str, list[Trips]] = {}
    for (route_id, direction, stops), own in alike.items():
        by_route.setdefault(route_id, []).append(Trips(direction, list(stops), own))
    return by_route


def _repeated(plan: Plan, names: RouteNames) -> tuple[Window, dict[str, list[Trips]]]:
    if not (by_line := event_trips(plan.tables)):
        return Window(0, 0), {}
    (clock,) = plan.tables["clock"].itertuples()
    period = clock.period / clock.units_per_minute
    periods = math.ceil(LEAST_MINUTES / period)
    by_route: dict[str, list[Trips]] = {}
    for line_id, trip in ((line_id, trip) for line_id, own in by_line.items() for trip in own):
        times = np.column_stack([trip.arrivals, trip.departures])
        copies = [times + shift * period for shift in range(-int(times.max() // period), periods)]
        by_route.setdefault(names.route_of(line_id), []).append(Trips(trip.direction, trip.stops, copies))
    return Window(0, periods * period), by_route
