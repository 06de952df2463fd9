"""A schedule as the checker sees it: its breaches, figures and tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from transitplan.models.short_turn.boarding import Flows, board
from transitplan.models.short_turn.check import Breach, Checker
from transitplan.models.short_turn.inputs.corridor import Line
from transitplan.models.short_turn.output.duties import train_numbers
from transitplan.models.short_turn.problem import TOLERANCE, Schedule
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import CheckFailedError
from transitplan.schemas.tables.short_turn import SERVICE_STOPS, SERVICES


@dataclass(frozen=True)
class Outcome:
    line: Line
    schedule: Schedule
    names: list[str]
    trains: list[int]
    flows: Flows
    breaches: list[Breach]

    @property
    def waiting(self) -> float:
        return max(float(self.flows.waiting.sum()), 0.0)

    def totals(self) -> dict[str, float]:
        """The figures that add up over lines."""
        flows, km = self.flows, self.line.corridor.km
        riding = np.sum(flows.alighting * self._times("arrival") - flows.boarding * self._times("departure"))
        passengers = self.line.problem.arrived[:, -1].sum()
        return {
            "waiting_minutes": self.waiting,
            "in_vehicle_minutes": riding,
            "journey_minutes": self.waiting + riding,
            "passengers": passengers,
            "left_behind_passengers": flows.left_behind.sum(),
            "unserved_passengers": max(round(passengers - flows.boarding.sum(), 4), 0),
            "train_km": sum(
                km[each.direction, each.first + 1 : each.last + 1].sum() for each in self.schedule
            ),
            "trains": max(self.trains, default=0),
            "services": len(self.schedule),
            "short_services": sum(len(each.arrival) < self.line.problem.stops for each in self.schedule),
            "skipped_stops": sum(each.skipped.sum() for each in self.schedule),
        }

    def worst_stop_wait(self) -> float:
        """The highest mean wait at a stop, both directions together."""
        waiting, passengers = self.flows.waiting, self.line.problem.arrived[:, -1].sum(axis=2)
        waiting, passengers = waiting[0] + waiting[1, ::-1], passengers[0] + passengers[1, ::-1]
        used = passengers > TOLERANCE
        return float((waiting[used] / passengers[used]).max(initial=0))

    def last_boarding(self) -> float:
        return float(self._times("departure")[self.flows.boarding > TOLERANCE].max(initial=0))

    def queues(self, times: Floats) -> Floats:
        """By direction, stop and time."""
        problem, departures = self.line.problem, self._times("departure")
        arrived = problem.arrived.sum(axis=3)
        moments = np.linspace(0, problem.window, arrived.shape[1])
        directions = np.array([each.direction for each in self.schedule])
        queues = np.zeros((2, problem.stops, len(times)))
        for direction, stop in np.ndindex(2, problem.stops):
            own = directions == direction
            since = np.searchsorted(times, departures[own, stop] - TOLERANCE)
            gone = np.bincount(since, self.flows.boarding[own, stop], len(times) + 1).cumsum()[:-1]
            queues[direction, stop] = np.interp(times, moments, arrived[direction, :, stop]) - gone
        return queues.round(6).clip(min=0)

    def services(self) -> pd.DataFrame:
        corridor = self.line.corridor
        rows = [
            {
                "service_id": name,
                "line_id": corridor.line_id,
                "direction": service.direction,
                "train_id": f"{corridor.line_id}:train-{train}",
                "from_stop": corridor.stops_towards(service.direction)[service.first],
                "to_stop": corridor.stops_towards(service.direction)[service.last],
            }
            for name, train, service in zip(self.names, self.trains, self.schedule, strict=True)
        ]
        return SERVICES.frame(rows)

    def service_stops(self) -> pd.DataFrame:
        opens, rows = self.line.window.start, []
        for name, service, load in zip(self.names, self.schedule, self.flows.load, strict=True):
            zone = slice(service.first, service.last + 1)
            stop_ids = self.line.corridor.stops_towards(service.direction)[zone]
            calls = zip(
                stop_ids,
                opens + service.arrival,
                opens + service.departure,
                service.skipped,
                load[zone],
                strict=True,
            )
            rows += [(name, sequence, *call) for sequence, call in enumerate(calls, start=1)]
        return SERVICE_STOPS.frame(
            pd.DataFrame(rows, columns=[column.name for column in SERVICE_STOPS.columns])
        )

    def _times(self, which: str) -> Floats:
        times = np.zeros_like(self.flows.boarding)
        for row, service in zip(times, self.schedule, strict=True):
            row[service.first : service.last + 1] = getattr(service, which)
        return times


def judge(
    line: Line, schedule: Schedule, names: list[str] | None = None, tolerance: float = TOLERANCE
) -> Outcome:
    """Without `names` the services are numbered."""
    names = names or [f"{line.corridor.line_id}:service-{number + 1}" for number in range(len(schedule))]
    flows = board(line.problem, schedule)
    breaches = list(Checker(line, schedule, names, flows, tolerance).breaches())
    return Outcome(line, schedule, names, train_numbers(line.problem, schedule, tolerance), flows, breaches)


def confirm(line: Line, schedule: Schedule) -> Outcome:
    """The outcome of a schedule of our own, which must keep every rule."""
    outcome = judge(line, sorted(schedule, key=lambda service: service.start))
    if outcome.breaches:
        raise CheckFailedError(f"The schedule failed its check: {outcome.breaches[0].problem}.")
    return outcome
