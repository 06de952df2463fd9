"""The independent checker of a line: every rule that a schedule breaks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx
import numpy as np

from transitplan.models.short_turn import breaches
from transitplan.models.short_turn.boarding import Flows, calls_at
from transitplan.models.short_turn.breaches import Allowed, Breach, Call, Flaw
from transitplan.models.short_turn.inputs.corridor import Line
from transitplan.models.short_turn.output.duties import feeders
from transitplan.models.short_turn.problem import Schedule


@dataclass(frozen=True)
class Checker:
    line: Line
    schedule: Schedule
    names: list[str]
    flows: Flows
    tolerance: float

    def breaches(self) -> Iterator[Breach]:
        problem, fed_by = self.line.problem, feeders(self.line.problem, self.schedule, self.tolerance)
        for index, service in enumerate(self.schedule):
            yield from map(
                self._breach, breaches.own_flaws(index, service, self._allowed(index), self.tolerance)
            )
        for direction in (0, 1):
            platforms = [calls_at(self.schedule, direction, stop) for stop in range(problem.stops)]
            for stop, calls in enumerate(platforms):
                yield from map(self._breach, self._successive_trains(calls))
                yield from self._longest_headway(direction, stop, calls)
            yield from map(self._breach, self._overtaking(platforms))
            if problem.strict_coverage:
                yield from map(self._breach, self._strict_coverage(platforms))
        yield from map(self._breach, self._turns(fed_by))
        yield from breaches.beyond_means(
            self.schedule, fed_by.count(None), problem.fleet, problem.window, problem.most_minutes
        )

    def _breach(self, flaw: Flaw) -> Breach:
        stop_id = self.line.corridor.stops_towards(self.schedule[flaw.service].direction)[flaw.stop]
        return flaw.at(stop_id, self.names)

    def _allowed(self, index: int) -> Allowed:
        problem, service = self.line.problem, self.schedule[index]
        zone = service.direction, slice(service.first, service.last + 1)
        exchange = (self.flows.boarding[index] + self.flows.alighting[index])[zone[1]] * problem.door_minutes
        return Allowed(
            problem.can_turn[zone],
            np.full(len(exchange), problem.may_skip),
            problem.run[zone],
            np.maximum(problem.least_dwell[zone], exchange),
            problem.longest_dwell[zone],
        )

    def _successive_trains(self, calls: list[Call]) -> Iterator[Flaw]:
        least = self.line.problem.least_headway
        for ahead, behind in pairwise(calls):
            yield from breaches.following_flaws(
                ahead, behind, self.names[ahead.service], least, self.tolerance
            )

    def _longest_headway(self, direction: int, stop: int, calls: list[Call]) -> Iterator[Breach]:
        """A service that ends midway takes nobody on, so it does not serve that stop."""
        problem, stop_ids = self.line.problem, self.line.corridor.stops_towards(direction)
        goes_on = min(stop + 1, problem.stops - 1)
        served = [c.departure for c in calls if not c.skipped and self.schedule[c.service].last >= goes_on]
        return breaches.long_gaps(
            served, stop_ids[stop], stop_ids[-1], self.line.window, problem.longest_headway, self.tolerance
        )

    def _overtaking(self, platforms: list[list[Call]]) -> Iterator[Flaw]:
        for stop, (before, here) in enumerate(pairwise(platforms), start=1):
            left = {call.service: call.departure for call in before}
            for ahead, behind in pairwise(call.service for call in here if call.service in left):
                if left[ahead] > left[behind]:
                    yield Flaw(
                        ahead,
                        stop,
                        f"has overtaken service {self.names[behind]}",
                        "Keep the trains in order.",
                    )

    def _strict_coverage(self, platforms: list[list[Call]]) -> Iterator[Flaw]:
        order = nx.DiGraph()
        for calls in platforms:
            nx.add_path(order, [call.service for call in calls])
        if not nx.is_directed_acyclic_graph(order):
            return  # reported as overtaking
        serving = [{call.service for call in calls if not call.skipped} for calls in platforms]
        for ahead, behind in pairwise(
            nx.lexicographical_topological_sort(order, lambda i: self.schedule[i].start)
        ):
            for stop in (stop for stop, services in enumerate(serving) if not services & {ahead, behind}):
                what = f"does not stop, nor does service {self.names[ahead]} before it"
                yield Flaw(behind, stop, what, "With short_turn.strict_coverage one of them must.")

    def _turns(self, fed_by: list[int | None]) -> Iterator[Flaw]:
        problem, far = self.line.problem, self.line.problem.stops - 1
        midway = [(each.first > 0, each.last < far) for each in self.schedule]
        yield from breaches.turning_flaws(
            self.schedule, fed_by, midway, (problem.least_turn, problem.longest_turn)
        )
        turns = defaultdict(list)
        for index, (service, feeder) in enumerate(zip(self.schedule, fed_by, strict=True)):
            if problem.most_standing and feeder is not None and service.first > 0:
                turns[far - service.first if service.direction else service.first].append((feeder, index))
        for at_one_stop in turns.values():
            yield from breaches.standing_flaws(
                self.schedule, at_one_stop, problem.most_standing, self.tolerance
            )
