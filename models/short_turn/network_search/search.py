"""The search on a network, from its periodic trips.

It first keeps the schedule within the periodic day: the trips that passengers outside the window also use
are anchored, and the trips before and after must find their trains. Where no such schedule keeps the rules,
the window is scheduled as if nothing ran around it.
"""

import math
from collections.abc import Callable
from dataclasses import astuple, replace
from typing import NamedTuple

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.network.outcome import Outcome
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.network_search.annealer import Annealer
from transitplan.models.short_turn.network_search.layout import Anchored, make_layout
from transitplan.models.short_turn.problem import TOLERANCE, Schedule, Service, waiting_without_trains
from transitplan.models.short_turn.search.prices import Stakes
from transitplan.models.short_turn.search.rounds import Race
from transitplan.models.solver.program import Floats
from transitplan.schemas.settings.general import SearchSettings

DOOR_MARGIN = 1.25  # on the longest that a periodic train's passengers take at a stop
ROOM_TO_ADD, SPARE_SERVICES = 0.5, 32
SIZE_PER_SERVICE = 4
# Against a line's search: trains on a trunk have little room, so small breaches would add up to many.
WARMTH, STRICTNESS = 1.0, 10
FITTING_SHARE = 0.3  # of the time, to find a schedule that keeps the rules


class Found(NamedTuple):
    schedule: Schedule
    is_feasible: bool
    is_within_day: bool


def improve(
    periodic: Outcome,
    around: Schedule,
    settings: SearchSettings,
    deadline: Deadline,
    report: Callable[[float], None],
) -> Found:
    """`around` are the periodic trips before and after those that are replaced."""
    metro, figures, random = periodic.metro, periodic.figures, np.random.default_rng(settings.seed)
    waiting = max(figures.waiting_minutes, 1.0)
    in_window = [each for each in periodic.schedule if each.end > 0 and each.start < metro.window]
    longest = max(each.end - each.start for each in periodic.schedule)
    train_minutes = metro.task.fleet * (metro.window + longest)
    stakes = Stakes(WARMTH * waiting / max(len(in_window), 1), STRICTNESS * waiting / train_minutes)
    without_trains = float(waiting_without_trains(metro.arrived, metro.window, metro.deadline).sum())
    dwells, thinning = _usual_dwells(periodic), max(figures.trains / metro.task.fleet, 1)
    room = (
        int(len(periodic.schedule) * max(metro.task.fleet / figures.trains, 1) * (1 + ROOM_TO_ADD))
        + SPARE_SERVICES
    )

    def race_from(start: Schedule, others: Schedule) -> Race:
        layout = make_layout(metro, dwells, others)
        annealers = [
            Annealer(layout, room, without_trains, own) for own in random.spawn(settings.thread_count)
        ]
        first = annealers[0].cool(start, stakes, 0, Deadline(0))
        race = Race(annealers, [first] * len(annealers), stakes, report)
        race.fit(SIZE_PER_SERVICE * len(in_window), deadline.within(FITTING_SHARE * deadline.remaining))
        return race

    race = race_from([_anchored(metro, each) for each in periodic.schedule], around)
    if not (is_within_day := math.isfinite(race.leads[0].objective)):
        race = race_from([_moved(each, (thinning - 1) * each.start) for each in periodic.schedule], [])
    if is_feasible := math.isfinite(race.leads[0].objective):
        race.run(SIZE_PER_SERVICE * len(in_window), deadline)
    return Found(race.leads[0].schedule, is_feasible, is_within_day)


def _usual_dwells(periodic: Outcome) -> list[Floats]:
    """By route and call: the least, or what the passengers need with a margin."""
    metro, flows = periodic.metro, periodic.flows
    busiest = [np.zeros(len(route.stops)) for route in metro.network.routes]
    for service, boarding, alighting in zip(periodic.schedule, flows.boarding, flows.alighting, strict=True):
        np.maximum(busiest[service.direction], boarding + alighting, out=busiest[service.direction])
    return [
        (np.ceil(most * metro.task.rules.door_minutes * DOOR_MARGIN * 60 - TOLERANCE) / 60).clip(
            metro.least_dwell[route.stops], metro.longest_dwell[route.stops]
        )
        for route, most in zip(metro.network.routes, busiest, strict=True)
    ]


def _anchored(metro: Metro, service: Service) -> Service:
    if service.start >= 0 and service.start + service.end <= 2 * metro.window:
        return service
    return Anchored(*astuple(service), service.start)


def _moved(service: Service, minutes: float) -> Service:
    return replace(service, arrival=service.arrival + minutes, departure=service.departure + minutes)
