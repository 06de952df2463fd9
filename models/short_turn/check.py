"""The independent checker: every rule that a schedule breaks, in a planner's words."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np

from transitplan.models.short_turn.boarding import Call, Flows, calls_at
from transitplan.models.short_turn.inputs.corridor import Line
from transitplan.models.short_turn.output.duties import feeders
from transitplan.models.short_turn.problem import Schedule
from transitplan.schemas.settings.section import format_clock


class Breach(NamedTuple):
    problem: str
    remedy: str
    service: int | None = None
    stop: int = 0


@dataclass(frozen=True)
class Checker:
    line: Line
    schedule: Schedule
    names: list[str]
    flows: Flows
    tolerance: float

    def breaches(self) -> Iterator[Breach]:
        for index in range(len(self.schedule)):
            yield from self._zone(index)
            yield from self._times(index)
        for direction in (0, 1):
            platforms = [calls_at(self.schedule, direction, stop) for stop in range(self.line.problem.stops)]
            for stop, calls in enumerate(platforms):
                yield from self._successive_trains(stop, calls)
                yield from self._longest_headway(direction, stop, calls)
            yield from self._overtaking(platforms)
            if self.line.problem.strict_coverage:
                yield from self._strict_coverage(direction, platforms)
        yield from self._trains()

    def _breach(self, index: int, stop: int, what: str, remedy: str) -> Breach:
        stop_id = self.line.corridor.stops_towards(self.schedule[index].direction)[stop]
        return Breach(f"at stop {stop_id}, service {self.names[index]} {what}", remedy, index, stop)

    def _zone(self, index: int) -> Iterator[Breach]:
        problem, service = self.line.problem, self.schedule[index]
        for stop in (service.first, service.last):
            if not problem.can_turn[service.direction, stop]:
                remedy = "End it at a terminal or, with short_turn.short_turning, at a stop of kind turn."
                yield self._breach(index, stop, "starts or ends where it may not turn", remedy)
        for stop in (service.first + np.flatnonzero(service.skipped)).tolist():
            if stop in (service.first, service.last):
                yield self._breach(index, stop, "skips an end of its zone", "Stop there.")
            elif not problem.may_skip:
                yield self._breach(index, stop, "does not stop", "Stop, or set short_turn.stop_skipping.")

    def _times(self, index: int) -> Iterator[Breach]:
        problem, service = self.line.problem, self.schedule[index]
        zone = service.direction, slice(service.first + 1, service.last + 1)
        runs, due = service.arrival[1:] - service.departure[:-1], problem.run[zone]
        for at in np.flatnonzero(abs(runs - due) > self.tolerance).tolist():
            what = f"arrives {runs[at]:.2f} minutes after leaving the previous stop"
            yield self._breach(index, service.first + 1 + at, what, f"The running time is {due[at]:g}.")
        exchange = (self.flows.boarding[index] + self.flows.alighting[index])[zone[1]] * problem.door_minutes
        stops = ~service.skipped[1:]
        least, longest = (
            np.maximum(problem.least_dwell[zone], exchange) * stops,
            problem.longest_dwell[zone] * stops,
        )
        dwells = (service.departure - service.arrival)[1:]
        for at in np.flatnonzero(np.maximum(least - dwells, dwells - longest)[:-1] > self.tolerance).tolist():
            remedy = f"With its passengers it needs {least[at]:.2f} and may take {longest[at]:g}."
            what = f"stands for {dwells[at]:.2f} minutes"
            yield self._breach(
                index, service.first + 1 + at, what, remedy if stops[at] else "A skipped stop has no dwell."
            )

    def _successive_trains(self, stop: int, calls: list[Call]) -> Iterator[Breach]:
        least = self.line.problem.least_headway
        for ahead, behind in pairwise(calls):
            other = f"service {self.names[ahead.service]}"
            headway = min(behind.arrival - ahead.arrival, behind.departure - ahead.departure)
            if headway < least - self.tolerance:
                what = f"is only {headway:.2f} minutes behind {other}"
                yield self._breach(behind.service, stop, what, f"The least headway is {least:g}.")
            elif behind.arrival < ahead.departure - self.tolerance:
                yield self._breach(behind.service, stop, f"arrives before {other} has left", "Run it later.")
            if ahead.skipped and behind.skipped:
                yield self._breach(
                    behind.service, stop, f"does not stop, nor does {other}", "Stop one of the two."
                )

    def _longest_headway(self, direction: int, stop: int, calls: list[Call]) -> Iterator[Breach]:
        """A service that ends midway takes nobody on, so it does not serve that stop."""
        problem, stop_ids = self.line.problem, self.line.corridor.stops_towards(direction)
        goes_on = min(stop + 1, problem.stops - 1)
        served = [c.departure for c in calls if not c.skipped and self.schedule[c.service].last >= goes_on]
        for earlier, later in pairwise(np.clip([0, *served, problem.window], 0, problem.window)):
            if later - earlier > problem.longest_headway + self.tolerance:
                since, until = (format_clock(self.line.window.start + time) for time in (earlier, later))
                yield Breach(
                    f"stop {stop_ids[stop]} has no service towards {stop_ids[-1]} from {since} to {until}",
                    f"Serve it at least every {problem.longest_headway:g} minutes.",
                )

    def _overtaking(self, platforms: list[list[Call]]) -> Iterator[Breach]:
        for stop, (before, here) in enumerate(pairwise(platforms), start=1):
            left = {call.service: call.departure for call in before}
            for ahead, behind in pairwise(call.service for call in here if call.service in left):
                if left[ahead] > left[behind]:
                    what = f"has overtaken service {self.names[behind]}"
                    yield self._breach(ahead, stop, what, "Keep the trains in order.")

    def _strict_coverage(self, direction: int, platforms: list[list[Call]]) -> Iterator[Breach]:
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
                yield self._breach(behind, stop, what, "With short_turn.strict_coverage one of them must.")

    def _trains(self) -> Iterator[Breach]:
        problem = self.line.problem
        fed_by = feeders(problem, self.schedule, self.tolerance)
        turn = f"{problem.least_turn:g} to {problem.longest_turn:g} minutes"
        for index, service in enumerate(self.schedule):
            if service.first > 0 and fed_by[index] is None:
                remedy = f"End an opposite service there {turn} earlier."
                yield self._breach(index, service.first, "starts without a train", remedy)
            if service.last < problem.stops - 1 and index not in fed_by:
                remedy = f"Start an opposite service there {turn} later."
                yield self._breach(index, service.last, "leaves its train standing", remedy)
        if (trains := fed_by.count(None)) > problem.fleet:
            remedy = "Run fewer services or raise short_turn.fleet."
            yield Breach(f"the schedule needs {trains} trains, and the fleet is {problem.fleet}", remedy)
