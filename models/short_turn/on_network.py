"""Scheduling lines that branch or form rings, and the services that their schedule is compared with."""

import time

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.inputs.network import Network
from transitplan.models.short_turn.inputs.operated import Operated, periodic_service, todays_service
from transitplan.models.short_turn.inputs.task import Task
from transitplan.models.short_turn.network.outcome import Outcome, judge, passenger_figures
from transitplan.models.short_turn.network.problem import Metro, build_metro
from transitplan.models.short_turn.network.replay import Ride, replay
from transitplan.models.short_turn.network_search.search import improve
from transitplan.models.short_turn.output.account import Figures, Scheduled, require_none
from transitplan.models.short_turn.problem import TOLERANCE, Schedule, Service, is_ridden
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.window import Window

FINISHING = 4  # checking and comparing take so many times as long as setting out


def schedule_network(
    network: Network, task: Task, tables: Tables, settings: Settings, deadline: Deadline
) -> Scheduled | str:
    """Or why it cannot be done."""
    if task.fleet < 1:
        return "no train is left for it; raise short_turn.fleet"
    began, metro = time.monotonic(), build_metro(network, task, tables, settings)
    periodic, around, span = periodic_trips_around(metro, tables, settings)
    if not periodic.ridden():
        return "the timetable has no trips in the window; set score.start and score.end to it too"
    searching = deadline.within(deadline.remaining - FINISHING * (time.monotonic() - began))
    found = improve(periodic, around, settings.search, searching, deadline.report)
    outcome = judge(metro, found.schedule)
    if not found.is_feasible and outcome.breaches:
        why = outcome.breaches[-1]
        return (
            f"no schedule with {task.fleet} trains was found that keeps the rules (in the nearest, "
            f"{why.problem}); raise short_turn.fleet or the time limit, or widen short_turn.headway_minutes"
        )
    require_none(outcome.breaches)
    return compared(outcome, periodic, span if found.is_within_day else None, tables, settings)


def periodic_trips_around(
    metro: Metro, tables: Tables, settings: Settings
) -> tuple[Outcome, Schedule, Window]:
    """The trips that the window's passengers may ride, those around them, and when the former set out."""
    operated = periodic_service(tables, settings, metro.network.line_ids, metro.task)
    calls = operated.calls
    longest = float(
        np.ceil((calls["end"] - calls["start"]).max() + metro.task.rules.given.headway_minutes[1])
    )
    span = Window(-longest, metro.window + longest)
    near = operated._replace(
        calls=calls[calls["start"].between(span.start - 2 * longest, span.end + 2 * longest)]
    )
    trips = [_service(metro, trip) for trip in near.each_trip()]
    inside = [span.start <= each.start + TOLERANCE < span.end for each in trips]
    own, around = (
        [each for each, flag in zip(trips, inside, strict=True) if flag == wanted] for wanted in (True, False)
    )
    return judge(metro, own), around, span


def compared(
    outcome: Outcome, periodic: Outcome, span: Window | None, tables: Tables, settings: Settings
) -> Scheduled:
    """With the trips that set out in the `span` that it takes over or, without one, those ridden."""
    metro, task, stop_ids = outcome.metro, outcome.metro.task, outcome.metro.network.stop_ids
    periodic = periodic if span else judge(metro, periodic.ridden())
    trains = periodic_service(tables, settings, metro.network.line_ids, task).trains
    rivals = {"periodic": periodic.figures._replace(trains=trains)}
    links = {(stop_ids[a], stop_ids[b]) for route in metro.network.routes for a, b in route.links}
    if today := todays_service(tables, settings, links, task):
        rivals["today"] = _replayed(metro, today, span)
    takeover = Window(task.window.start + span.start, task.window.start + span.end) if span else None
    return Scheduled(outcome.account(), periodic.account(), rivals, takeover=takeover)


def _service(metro: Metro, calls: pd.DataFrame) -> Service:
    """At the route's running times, with the trip's start and dwells."""
    way = calls["line_id"].iloc[0], calls["direction"].iloc[0]
    number, route = next(
        each for each in enumerate(metro.network.routes) if (each[1].line_id, each[1].direction) == way
    )
    dwells = np.zeros(len(route.stops))
    dwells[~route.passes] = calls["departure"] - calls["arrival"]
    departure = calls["start"].iloc[0] + np.cumsum(route.run + dwells)
    return Service(number, 0, departure - dwells, departure, route.passes)


def _replayed(metro: Metro, operated: Operated, span: Window | None) -> Figures:
    """As they run, whatever rules they break, in trains as large as the plan's largest."""
    calls = operated.calls[
        operated.calls["start"].between(*(span or (-metro.deadline, metro.deadline)), inclusive="left")
    ]
    trips = list(operated._replace(calls=calls).each_trip())
    place = pd.Index(metro.network.stop_ids).get_indexer
    number = {trip["trip_id"].iloc[0]: index for index, trip in enumerate(trips)}
    capacity = max(route.capacity for route in metro.network.routes)
    rides = [
        Ride(
            place(trip["stop_id"]),
            trip["arrival"].to_numpy(),
            trip["departure"].to_numpy(),
            np.zeros(len(trip), bool),
            capacity,
            number.get(trip["continues_as"].iloc[0]),
        )
        for trip in trips
    ]
    flows = replay(metro, rides)
    km = sum(
        trip["km"].sum()
        for trip, ride, boarding in zip(trips, rides, flows.boarding, strict=True)
        if span or is_ridden(ride.departure[0], ride.arrival[-1], boarding, metro.window)
    )
    return passenger_figures(metro, flows)._replace(train_km=km, trains=operated.trains)
