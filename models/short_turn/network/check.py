"""The independent checker of a network: every rule that a schedule breaks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from transitplan.models.short_turn import breaches
from transitplan.models.short_turn.breaches import Allowed, Breach, Call, Flaw, call_of
from transitplan.models.short_turn.inputs.network import Link
from transitplan.models.short_turn.network.duties import pools
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.network.replay import Flows
from transitplan.models.short_turn.problem import Schedule


@dataclass(frozen=True)
class Checker:
    metro: Metro
    schedule: Schedule
    names: list[str]
    fed_by: list[int | None]
    flows: Flows
    tolerance: float

    def breaches(self) -> Iterator[Breach]:
        task, stop_ids, passages = self.metro.task, self.metro.network.stop_ids, self._passages()
        for index, service in enumerate(self.schedule):
            yield from map(
                self._breach, breaches.own_flaws(index, service, self._allowed(index), self.tolerance)
            )
        yield from map(
            self._breach, dict.fromkeys(flaw for each in passages.values() for flaw in self._in_turn(each))
        )
        for link in sorted(self.metro.regular):
            served = [leaving.departure for leaving, _ in passages[link] if not leaving.skipped]
            longest = task.rules.given.headway_minutes[1]
            yield from breaches.long_gaps(
                served, stop_ids[link[0]], stop_ids[link[1]], task.window, longest, self.tolerance
            )
        yield from map(self._breach, self._turns())
        yield from breaches.beyond_means(
            self.schedule, self.fed_by.count(None), task.fleet, self.metro.window, task.most_minutes
        )

    def _breach(self, flaw: Flaw) -> Breach:
        stop = self.metro.route(self.schedule[flaw.service]).stops[flaw.stop]
        return flaw.at(self.metro.network.stop_ids[stop], self.names)

    def _allowed(self, index: int) -> Allowed:
        metro, service, rules = self.metro, self.schedule[index], self.metro.task.rules
        route, zone = metro.route(service), metro.zone(service)
        exchange = (self.flows.boarding[index] + self.flows.alighting[index]) * rules.door_minutes
        return Allowed(
            np.array([metro.may_end(route, at) for at in range(service.first, service.last + 1)]),
            route.passes[zone] | rules.given.stop_skipping,
            route.run[zone],
            np.maximum(metro.least_dwell[route.stops[zone]], exchange),
            metro.longest_dwell[route.stops[zone]],
        )

    def _passages(self) -> dict[Link, list[tuple[Call, Call]]]:
        """For each link, the calls at its two ends, in the order in which the trains enter it."""
        passages = defaultdict(list)
        for index, service in enumerate(self.schedule):
            calls = [call_of(self.schedule, index, at) for at in range(service.first, service.last + 1)]
            for link, ends in zip(
                self.metro.route(service).links[service.first :], pairwise(calls), strict=False
            ):
                passages[link].append(ends)
        return defaultdict(list, {link: sorted(each) for link, each in passages.items()})

    def _in_turn(self, passages: list[tuple[Call, Call]]) -> Iterator[Flaw]:
        """Trains that share a link share the platforms at both its ends, which covers the junctions."""
        least = self.metro.task.rules.given.headway_minutes[0]
        for first, second in pairwise(passages):
            name = self.names[first[0].service]
            if second[1].arrival < first[1].arrival:
                yield Flaw(*second[1][2:4], f"has overtaken service {name}", "Keep the trains in order.")
                continue
            for ahead, behind in zip(first, second, strict=True):
                is_express = all(
                    self.metro.route(self.schedule[c.service]).passes[c.stop] for c in (ahead, behind)
                )
                ahead = ahead._replace(skipped=ahead.skipped and not is_express)
                yield from breaches.following_flaws(ahead, behind, name, least, self.tolerance)

    def _turns(self) -> Iterator[Flaw]:
        network, rules = self.metro.network, self.metro.task.rules
        ends = [pools(self.metro, service) for service in self.schedule]
        midway = [(not network.has_depot[start[0]], not network.has_depot[end[0]]) for start, end in ends]
        yield from breaches.turning_flaws(self.schedule, self.fed_by, midway, rules.turn)
        turns = defaultdict(list)
        for index, ((pool, _), feeder) in enumerate(zip(ends, self.fed_by, strict=True)):
            if feeder is not None and not network.is_terminal[pool[0]]:
                turns[pool].append((feeder, index))
        if most := rules.given.max_standing_trains:
            for in_one_pool in turns.values():
                yield from breaches.standing_flaws(self.schedule, in_one_pool, most, self.tolerance)
