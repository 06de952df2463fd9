"""The timetable's trips on a network, as services."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.short_turn.inputs.operated import Operated, periodic_service
from transitplan.models.short_turn.network.outcome import Outcome, judge
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.problem import TOLERANCE, Service
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.window import Window


class Periodic(NamedTuple):
    day: Operated
    span: Window  # in which the trips set out that the window's passengers may ride
    services: dict[str, Service]  # those trips, by id
    outcome: Outcome  # of those trips


def periodic_on_network(metro: Metro, tables: Tables, settings: Settings) -> Periodic:
    day = periodic_service(tables, settings, metro.network.line_ids, metro.task)
    calls, longest_headway = day.calls, metro.task.rules.given.headway_minutes[1]
    longest = float(np.ceil((calls["end"] - calls["start"]).max() + longest_headway))
    span = Window(-longest, metro.window + longest)
    inside = day._replace(calls=calls[(calls["start"] + TOLERANCE).between(*span, inclusive="left")])
    services = {trip["trip_id"].iloc[0]: _service(metro, trip) for trip in inside.each_trip()}
    return Periodic(day, span, services, judge(metro, list(services.values())))


def route_number(metro: Metro, line_id: str, direction: int) -> int:
    return [(route.line_id, route.direction) for route in metro.network.routes].index((line_id, direction))


def _service(metro: Metro, calls: pd.DataFrame) -> Service:
    """At the route's running times, with the trip's start and dwells."""
    number = route_number(metro, calls["line_id"].iloc[0], calls["direction"].iloc[0])
    route = metro.network.routes[number]
    dwells = np.zeros(len(route.stops))
    dwells[~route.passes] = calls["departure"] - calls["arrival"]
    departure = calls["start"].iloc[0] + np.cumsum(route.run + dwells)
    return Service(number, 0, departure - dwells, departure, route.passes)
