"""The search on a network, from its periodic trips.

It first keeps the schedule within the periodic day: the trips that passengers outside the window also use
are anchored, and the trips before and after must find their trains. Where no such schedule keeps the rules,
the window is scheduled as if nothing ran around it.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.threads import on_threads
from transitplan.models.short_turn.network.outcome import Outcome
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.network_search.annealer import Annealer
from transitplan.models.short_turn.network_search.layout import Anchored, make_layout
from transitplan.models.short_turn.problem import Schedule, Service, waiting_without_trains
from transitplan.models.short_turn.search.prices import Stakes
from transitplan.models.short_turn.search.rounds import Race
from transitplan.models.short_turn.simulation.simulator import Scored, objective_of
from transitplan.schemas.settings.general import SearchSettings

ROOM_TO_ADD, SPARE_SERVICES = 0.5, 32
SIZE_PER_SERVICE = 4
STRICTNESS = 4  # against a line's search: on a trunk with little room, small breaches would add up to many
SURE_GAIN = 0.005  # minutes a passenger, since the score also knows walks
WITHIN_DAY_SHARE = 0.35  # of the time, to find a schedule that fits into the periodic day
REPAIR_SHARE, SKETCH_SHARE = 0.2, 0.6  # of the time that is left, at most
REPAIR_TRIALS = 70  # for each service
# Each sketch that fails is followed by one that minds the passengers less: its trials for each service, and
# the factors on its temperatures and on the price of a breach.
SKETCHES = ((800, 1, 1), (800, 15, 5), (2400, 100, 25), (7200, 100, 25))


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
        lead = search.fit(annealers, periodic.ridden(), deadline)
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
        layout, figures = make_layout(periodic, around), periodic.figures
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
        """One that keeps the rules: by small repairs or, failing that, from a long and rough search."""

        def repair(annealer: Annealer, schedule: Schedule) -> Scored:
            limit = deadline.within(REPAIR_SHARE * deadline.remaining)
            return annealer.cool(schedule, self.stakes, REPAIR_TRIALS * self.services, limit)

        def rebuild(annealer: Annealer, schedule: Schedule, stakes: Stakes, trials: int) -> Scored:
            limit = deadline.within(SKETCH_SHARE * deadline.remaining)
            return repair(annealer, annealer.sketch(schedule, stakes, trials * self.services, limit))

        def best_of(work: Callable[[Annealer], Scored]) -> Scored:
            return min(on_threads(work, annealers, self._threads), key=objective_of)

        best = annealers[0].cool(start, self.stakes, 0, Deadline(0))
        if math.isinf(best.objective):
            best = best_of(partial(repair, schedule=start))
        for trials, heat, strictness in SKETCHES:
            if math.isinf(best.objective) and not deadline():
                stakes = Stakes(heat * self.stakes.per_service, strictness * self.stakes.per_train_minute)
                best = best_of(partial(rebuild, schedule=best.schedule, stakes=stakes, trials=trials))
        return best


def _anchored(metro: Metro, service: Service) -> Service:
    if service.start >= 0 and service.start + service.end <= 2 * metro.window:
        return service
    return Anchored(**vars(service), anchor=service.start)
