"""Scheduling lines that branch or form rings, and the services that their schedule is compared with."""

import time

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.inputs.network import Network
from transitplan.models.short_turn.inputs.operated import Operated, todays_service
from transitplan.models.short_turn.inputs.task import Task
from transitplan.models.short_turn.network.outcome import Outcome, judge, passenger_figures
from transitplan.models.short_turn.network.periodic import Periodic, periodic_on_network
from transitplan.models.short_turn.network.problem import Metro, build_metro
from transitplan.models.short_turn.network.replay import Ride, replay
from transitplan.models.short_turn.network.surroundings import surroundings
from transitplan.models.short_turn.network_search.search import improve
from transitplan.models.short_turn.output.account import Figures, Scheduled, require_none
from transitplan.models.short_turn.problem import is_ridden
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
    periodic = periodic_on_network(metro, tables, settings)
    if not periodic.outcome.ridden():
        return "the timetable has no trips in the window; set score.start and score.end to it too"
    around = surroundings(periodic, tables, settings)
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
    return compared(outcome, periodic, tables, settings, is_within_day=found.is_within_day)


def compared(
    outcome: Outcome, periodic: Periodic, tables: Tables, settings: Settings, *, is_within_day: bool
) -> Scheduled:
    """With all the trips that it takes over or, if it is not within the day, with those that are ridden."""
    metro, task, stop_ids = outcome.metro, outcome.metro.task, outcome.metro.network.stop_ids
    span = periodic.span if is_within_day else None
    replaced = periodic.outcome if span else judge(metro, periodic.outcome.ridden())
    rivals = {"periodic": replaced.figures._replace(trains=periodic.day.trains)}
    links = {(stop_ids[a], stop_ids[b]) for route in metro.network.routes for a, b in route.links}
    if today := todays_service(tables, settings, links, task):
        rivals["today"] = _replayed(metro, today, span)
    takeover = Window(task.window.start + span.start, task.window.start + span.end) if span else None
    return Scheduled(outcome.account(), replaced.account(), rivals, takeover=takeover)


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
