"""What the periodic timetable gives a track: its trains and, on a line, a schedule to start from."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
import pandas as pd

from transitplan.models.blocks import count_vehicles
from transitplan.models.short_turn.inputs.corridor import Line
from transitplan.models.short_turn.output.duties import feeders
from transitplan.models.short_turn.problem import TOLERANCE, Problem, Schedule, Service, all_stop_service
from transitplan.models.short_turn.simulation.plan import MOST_SERVICES
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.trips import plan_trips
from transitplan.schemas.views.window import Window


def periodic_trips(tables: Tables, settings: Settings) -> dict[str, pd.DataFrame]:
    """`trips` and `trip_stops` of the timetable alone."""
    return plan_trips({name: table for name, table in tables.items() if name != "services"}, settings)


def with_periodic_trips(tables: Tables, settings: Settings) -> Tables:
    return {**tables, **periodic_trips(tables, settings)} if "timetable" in tables else tables


def vehicles_of_lines(
    tables: Tables, settings: Settings, line_ids: Collection[str], window: Window | None = None
) -> int:
    """For all their `trips`, or for those under way in the window."""
    trips, calls = tables["trips"], tables["trip_stops"]
    own = trips[trips["line_id"].isin(line_ids)]
    return count_vehicles(own, calls[calls["trip_id"].isin(own["trip_id"])], tables, settings, window)


def periodic_vehicles(tables: Tables, settings: Settings, line_ids: Collection[str]) -> int:
    """What these lines need for the timetable's trips or, without one, at their least times."""
    if "timetable" in tables:
        return vehicles_of_lines({**tables, **periodic_trips(tables, settings)}, settings, line_ids)
    patterns = tables["patterns"][tables["patterns"]["line_id"].isin(line_ids)].set_index("pattern_id")
    minutes = (
        tables["pattern_stops"].groupby("pattern_id")[["run_minutes", "dwell_minutes"]].sum().sum(axis=1)
    )
    busy = (minutes + settings.route.min_turnaround_minutes) * patterns["trips_per_hour"] / 60
    return int(np.ceil(busy.groupby(patterns["line_id"]).sum() - TOLERANCE).sum())


def _timed_events(tables: Tables) -> tuple[pd.DataFrame, float]:
    """The events with their `minute` in the period, and its length. A period starts at midnight."""
    (clock,) = tables["clock"].itertuples()
    events = tables["events"].merge(tables["timetable"])
    return events.assign(
        minute=events["time"] / clock.units_per_minute
    ), clock.period / clock.units_per_minute


def _repeated(minutes: np.ndarray, period: float, start: float, end: float) -> np.ndarray:
    """Every recurrence of these minutes from `start` up to `end`, in order."""
    times = np.add.outer(period * np.arange(start // period, end // period + 1), minutes % period).ravel()
    return np.sort(times[(start <= times) & (times < end)])


def periodic_schedule(tables: Tables, line: Line) -> Schedule:
    """The timetable's trips over the window. It may break rules that the timetable does not know."""
    (events, period), problem, schedule = _timed_events(tables), line.problem, []
    own = events[events["line_id"].isin(line.corridor.line_ids)].sort_values("sequence")
    for _, trip in own.groupby(["line_id", "direction", "repetition"]):
        if not (place := line.corridor.locate(tuple(trip["stop_id"].unique()))):
            continue
        (direction, first), by_type = place, trip.groupby("type")["minute"]
        leaves, arrives = (by_type.get_group(kind).to_numpy() for kind in ("departure", "arrival"))
        dwells = (leaves[1:] - arrives[:-1]) % period
        since = -problem.nominal[direction, first + len(arrives)] + problem.nominal[direction, first]
        for start in _repeated(
            leaves[:1] - line.window.start, period, since, problem.window + problem.longest_headway
        ):
            schedule.append(_trip(problem, direction, first, start, dwells))
    schedule = _from_and_to_depots(problem, schedule)[: MOST_SERVICES // 2]
    return sorted(schedule, key=lambda each: each.start - problem.nominal[each.direction, each.first])


def _trip(problem: Problem, direction: int, first: int, start: float, dwells: np.ndarray) -> Service:
    service = all_stop_service(problem, direction, start, first, first + len(dwells) + 1)
    between = direction, slice(first + 1, service.last)
    holds = (
        dwells.clip(problem.least_dwell[between], problem.longest_dwell[between])
        - problem.least_dwell[between]
    )
    late = np.cumsum([0, 0, *holds, 0])
    return replace(service, arrival=service.arrival + late[:-1], departure=service.departure + late[1:])


def _from_and_to_depots(problem: Problem, schedule: Schedule) -> Schedule:
    """A short trip that has no train, or whose train has no next trip, runs on to the terminal."""
    fed_by, extended = feeders(problem, schedule, TOLERANCE), []
    for index, service in enumerate(schedule):
        first = 0 if fed_by[index] is None else service.first
        last = service.last if index in fed_by else problem.stops - 1
        if (first, last) != (service.first, service.last):
            start = service.start - problem.nominal[service.direction, service.first] * (first == 0)
            service = all_stop_service(problem, service.direction, start, first, last)
        extended.append(service)
    return extended
