"""The search on a network, from its periodic trips.

It first keeps the schedule within the periodic day: the trips that passengers outside the window also use
are anchored, and the trips before and after must find their trains. An anchored trip that stays in breach is
set free. Where still no schedule keeps the rules, the window is scheduled as if nothing ran around it.
"""

import math
from collections.abc import Callable
from operator import methodcaller
from typing import NamedTuple

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.threads import on_threads
from transitplan.models.short_turn.network.periodic import Periodic
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.network.surroundings import Handover, Surroundings
from transitplan.models.short_turn.network_search.annealer import Annealer
from transitplan.models.short_turn.network_search.layout import Anchored, make_layout
from transitplan.models.short_turn.problem import Schedule, Service, waiting_without_trains
from transitplan.models.short_turn.search.prices import Stakes
from transitplan.models.short_turn.search.rounds import Race
from transitplan.models.short_turn.simulation.simulator import Scored
from transitplan.schemas.settings.general import SearchSettings

ROOM_TO_ADD, SPARE_SERVICES = 0.5, 32
SIZE_PER_SERVICE = 4
STRICTNESS = 4  # against a line's search: on a trunk with little room, small breaches would add up to many
SURE_GAIN = 0.005  # minutes a passenger, since the score also knows walks
WITHIN_DAY_SHARE = 0.5  # of the time, to find a schedule that fits into the periodic day
# Each search for a first schedule goes on from the last: its trials for each service, and its heat.
ATTEMPTS = ((100, 1), (150, 1), (250, 2), (500, 4), (1000, 8))


class Found(NamedTuple):
    schedule: Schedule
    is_feasible: bool
    is_within_day: bool


def improve(
    periodic: Periodic,
    around: Surroundings,
    settings: SearchSettings,
    deadline: Deadline,
    report: Callable[[float], None],
) -> Found:
    search, metro = _Search(periodic, len(around.returns), settings), periodic.outcome.metro
    lead = Scored(math.inf, [])
    if around.trains <= metro.task.fleet:
        annealers = search.annealers(around.handovers)
        start = [*(_anchored(metro, each) for each in periodic.outcome.schedule), *around.returns]
        lead = search.fit(annealers, start, deadline.within(WITHIN_DAY_SHARE * deadline.remaining))
    if not (is_within_day := math.isfinite(lead.objective)):
        annealers = search.annealers([])
        returns = [each for each in around.returns if each.end > 0 and each.start < metro.window]
        lead = search.fit(annealers, [*periodic.outcome.ridden(), *returns], deadline)
    if math.isinf(lead.objective):
        return Found(lead.schedule, False, False)
    search.guard_score(annealers)
    lead = annealers[0].spaced_out(lead.schedule, deadline)
    race = Race(annealers, [lead] * len(annealers), search.stakes, report)
    race.run(SIZE_PER_SERVICE * search.services, deadline)
    return Found(race.leads[0].schedule, True, is_within_day)


class _Search:
    def __init__(self, trips: Periodic, returns: int, settings: SearchSettings) -> None:
        periodic = trips.outcome
        self._periodic, self._threads, self._trains = periodic, settings.thread_count, trips.day.trains
        self._returns = returns
        self._random, metro = np.random.default_rng(settings.seed), periodic.metro
        self.services = max(sum(each.end > 0 and each.start < metro.window for each in periodic.schedule), 1)
        waiting, longest = (
            max(periodic.figures.waiting_minutes, 1.0),
            max(s.end - s.start for s in periodic.schedule),
        )
        self.stakes = Stakes(
            waiting / self.services, STRICTNESS * waiting / (metro.task.fleet * (metro.window + longest))
        )

    def annealers(self, handovers: list[Handover]) -> list[Annealer]:
        periodic, metro = self._periodic, self._periodic.metro
        layout, figures = make_layout(periodic, handovers), periodic.figures
        services = (figures.services + self._returns) * max(metro.task.fleet / self._trains, 1)
        room = int(services * (1 + ROOM_TO_ADD)) + SPARE_SERVICES
        without_trains = float(waiting_without_trains(metro.arrived, metro.window, metro.deadline).sum())
        return [Annealer(layout, room, without_trains, own) for own in self._random.spawn(self._threads)]

    def guard_score(self, annealers: list[Annealer]) -> None:
        """The score knows no capacity, and a schedule that worsens it is dropped if the timetable fits."""
        task, figures = self._periodic.metro.task, self._periodic.figures
        if figures.left_behind_passengers > 0 and task.rules.counts_riding and self._trains <= task.fleet:
            allowance = (task.rules.given.crowding_allowance_minutes - SURE_GAIN) * figures.passengers
            for annealer in annealers:
                annealer.keep_score_of(self._periodic.schedule, allowance)

    def fit(self, annealers: list[Annealer], start: Schedule, deadline: Deadline) -> Scored:
        """One that keeps the rules or, failing that, the nearest."""
        best = annealers[0].spaced_out(start, deadline)
        for trials, heat in ATTEMPTS:
            if math.isfinite(best.objective) or deadline():
                break
            cool = methodcaller("cool", start, self.stakes, trials * self.services, deadline, heat)
            found = zip(on_threads(cool, annealers, self._threads), annealers, strict=True)
            best, nearest = min(found, key=lambda each: (each[0].objective, each[1].violation))
            start = nearest.loosened()
        return best


def _anchored(metro: Metro, service: Service) -> Service:
    if service.start >= 0 and service.start + service.end <= 2 * metro.window:
        return service
    return Anchored(**vars(service), anchor=service.start)
