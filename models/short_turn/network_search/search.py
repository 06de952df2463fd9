"""The search on a network, from its periodic trips.

It first keeps the schedule within the periodic day: the trips that passengers outside the window also use
are anchored, and the trips before and after must find their trains. Where no such schedule keeps the rules,
the window is scheduled as if nothing ran around it.
"""

import math
from collections.abc import Callable
from dataclasses import astuple
from typing import NamedTuple

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.threads import on_threads
from transitplan.models.short_turn.network.outcome import Outcome
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.network_search.annealer import Annealer
from transitplan.models.short_turn.network_search.layout import Anchored, make_layout
from transitplan.models.short_turn.problem import TOLERANCE, Schedule, Service, waiting_without_trains
from transitplan.models.short_turn.search.prices import Stakes
from transitplan.models.short_turn.search.rounds import Race
from transitplan.models.short_turn.simulation.simulator import Scored, objective_of
from transitplan.models.solver.program import Floats
from transitplan.schemas.settings.general import SearchSettings

DOOR_MARGIN = 1.25  # on the longest that a periodic train's passengers take at a stop
ROOM_TO_ADD, SPARE_SERVICES = 0.5, 32
SIZE_PER_SERVICE = 4
STRICTNESS = 4  # against a line's search: on a trunk with little room, small breaches would add up to many
SURE_GAIN = 0.005  # minutes a passenger, since the score also knows walks
WITHIN_DAY_SHARE = 0.35  # of the time, to find a schedule that fits into the periodic day
REPAIR_TRIALS, UNTANGLING_TRIALS = 70, (400, 1200, 3600)  # for each service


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
    search, metro = _Search(periodic, settings), periodic.metro
    lead = Scored(math.inf, [])
    if periodic.figures.trains <= metro.task.fleet:
        annealers, anchored = search.annealers(around), [_anchored(metro, each) for each in periodic.schedule]
        lead = search.fit(annealers, anchored, deadline.within(WITHIN_DAY_SHARE * deadline.remaining))
    if not (is_within_day := math.isfinite(lead.objective)):
        annealers = search.annealers([])
        lead = search.fit(annealers, _ridden(periodic), deadline)
    if math.isinf(lead.objective):
        return Found(lead.schedule, False, False)
    race = Race(annealers, [lead] * len(annealers), search.stakes, report)
    race.run(SIZE_PER_SERVICE * search.services, deadline)
    return Found(race.leads[0].schedule, True, is_within_day)


class _Search:
    def __init__(self, periodic: Outcome, settings: SearchSettings) -> None:
        self._periodic, self._threads = periodic, settings.thread_count
        self._random, metro = np.random.default_rng(settings.seed), periodic.metro
        self.services = max(sum(each.end > 0 and each.start < metro.window for each in periodic.schedule), 1)
        waiting, longest = (
            max(periodic.figures.waiting_minutes, 1.0),
            max(s.end - s.start for s in periodic.schedule),
        )
        self.stakes = Stakes(
            waiting / self.services, STRICTNESS * waiting / (metro.task.fleet * (metro.window + longest))
        )

    def annealers(self, around: Schedule) -> list[Annealer]:
        periodic, metro, rules = self._periodic, self._periodic.metro, self._periodic.metro.task.rules
        layout, figures = make_layout(metro, _usual_dwells(periodic), around), periodic.figures
        room = (
            int(figures.services * max(metro.task.fleet / figures.trains, 1) * (1 + ROOM_TO_ADD))
            + SPARE_SERVICES
        )
        without_trains = float(waiting_without_trains(metro.arrived, metro.window, metro.deadline).sum())
        annealers = [Annealer(layout, room, without_trains, own) for own in self._random.spawn(self._threads)]
        # The score knows no capacity, and a schedule that worsens it is not handed on.
        if figures.left_behind_passengers > 0 and rules.counts_riding:
            for annealer in annealers:
                allowance = (rules.given.crowding_allowance_minutes - SURE_GAIN) * figures.passengers
                annealer.keep_score_of(periodic.schedule, allowance)
        return annealers

    def fit(self, annealers: list[Annealer], start: Schedule, deadline: Deadline) -> Scored:
        """One that keeps the rules: by small repairs that heed the passengers or, failing that, by any."""

        def repair(annealer: Annealer, schedule: Schedule) -> Scored:
            limit = deadline.within(deadline.remaining / 2)
            return annealer.cool(schedule, self.stakes, REPAIR_TRIALS * self.services, limit)

        best = annealers[0].cool(start, self.stakes, 0, Deadline(0))
        if math.isinf(best.objective):
            best = min(
                on_threads(lambda each: repair(each, start), annealers, self._threads), key=objective_of
            )
        for trials in UNTANGLING_TRIALS:
            if math.isfinite(best.objective) or deadline():
                break

            def rebuild(annealer: Annealer, trials: int = trials, nearest: Scored = best) -> Scored:
                untangled = annealer.untangle(start, trials * self.services, deadline)
                return repair(annealer, untangled) if untangled else nearest

            best = min(on_threads(rebuild, annealers, self._threads), key=objective_of)
        return best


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


def _ridden(periodic: Outcome) -> Schedule:
    """The trips that are under way in the window, or that its passengers take later."""
    return [
        each
        for each, boarding in zip(periodic.schedule, periodic.flows.boarding, strict=True)
        if each.end > 0 and (each.start < periodic.metro.window or boarding.sum() > TOLERANCE)
    ]
