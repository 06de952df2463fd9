"""A line's schedule as the checker sees it: its breaches, figures and calls."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from transitplan.models.short_turn.boarding import Flows, board
from transitplan.models.short_turn.breaches import Breach
from transitplan.models.short_turn.check import Checker
from transitplan.models.short_turn.inputs.corridor import Line
from transitplan.models.short_turn.output import account
from transitplan.models.short_turn.output.account import Account, Figures
from transitplan.models.short_turn.output.duties import feeders
from transitplan.models.short_turn.problem import TOLERANCE, Schedule, onward_step
from transitplan.models.solver.program import Floats


@dataclass(frozen=True)
class Outcome:
    line: Line
    schedule: Schedule
    names: list[str]
    flows: Flows
    tolerance: float

    @cached_property
    def breaches(self) -> list[Breach]:
        return list(Checker(self.line, self.schedule, self.names, self.flows, self.tolerance).breaches())

    @property
    def objective(self) -> float:
        return self.figures.objective(self.line.problem.counts_riding, self.line.problem.km_price)

    @cached_property
    def figures(self) -> Figures:
        flows, problem, arrivals = self.flows, self.line.problem, self._times("arrival")
        passengers = problem.arrived[:, -1].sum(axis=2)
        onward = [
            count * problem.onward[each.direction, stop, onward_step(time, problem.onward.shape[2])]
            for each, counts, times in zip(self.schedule, flows.alighting, arrivals, strict=True)
            for stop, (count, time) in enumerate(zip(counts, times, strict=True))
        ]
        return Figures(
            waiting_minutes=max(float(flows.waiting.sum()), 0.0),
            in_vehicle_minutes=np.sum(flows.alighting * arrivals - flows.boarding * self._times("departure")),
            change_minutes=sum(onward),
            passengers=passengers.sum(),
            left_behind_passengers=flows.left_behind.sum(),
            unserved_passengers=max(round(passengers.sum() - flows.boarding.sum(), 4), 0),
            train_km=sum(km.sum() for km in self._km()),
            trains=max(self._trains, default=0),
            services=len(self.schedule),
            short_services=sum(len(each.arrival) < problem.stops for each in self.schedule),
            skipped_stops=sum(each.skipped.sum() for each in self.schedule),
            worst_stop_wait_minutes=account.worst_wait(
                *(each[0] + each[1, ::-1] for each in (flows.waiting, passengers))
            ),
        )

    def account(self) -> Account:
        corridor, zones = self.line.corridor, [slice(each.first, each.last + 1) for each in self.schedule]
        stop_ids = np.array([corridor.stops_towards(0), corridor.stops_towards(1)], dtype=object)
        of_services = {
            "service_id": self.names,
            "line_id": corridor.line_id,
            "direction": [each.direction for each in self.schedule],
            "train_id": [f"{corridor.line_id}:train-{train}" for train in self._trains],
            "capacity": corridor.capacity,
            "is_full": [np.sum(~each.skipped) == len(corridor.stop_ids) for each in self.schedule],
        }
        of_calls = {
            "stop_id": [
                stop_ids[each.direction, zone] for each, zone in zip(self.schedule, zones, strict=True)
            ],
            "load": [load[zone] for load, zone in zip(self.flows.load, zones, strict=True)],
            "km": self._km(),
        }
        calls = account.calls_frame(self.schedule, self.line.window.start, of_services, of_calls)
        return Account(corridor.line_ids, self.figures, calls, self._queues(stop_ids))

    @cached_property
    def _trains(self) -> list[int]:
        return account.train_numbers(self.schedule, feeders(self.line.problem, self.schedule, self.tolerance))

    def _km(self) -> list[Floats]:
        km = self.line.corridor.km
        return [np.r_[0, km[each.direction, each.first + 1 : each.last + 1]] for each in self.schedule]

    def _queues(self, stop_ids: np.ndarray) -> pd.DataFrame:
        problem, departures, boarding = self.line.problem, self._times("departure"), self.flows.boarding
        times = account.queue_minutes(problem.window, departures[boarding > TOLERANCE].max(initial=0))
        arrived = problem.arrived.sum(axis=3)
        moments = np.linspace(0, problem.window, arrived.shape[1])
        directions = np.array([each.direction for each in self.schedule])
        queues = np.zeros((2, problem.stops, len(times)))
        for direction, stop in np.ndindex(2, problem.stops):
            own = directions == direction
            since = np.searchsorted(times, departures[own, stop] - TOLERANCE)
            gone = np.bincount(since, boarding[own, stop], len(times) + 1).cumsum()[:-1]
            queues[direction, stop] = np.interp(times, moments, arrived[direction, :, stop]) - gone
        ways, stops, minutes = np.indices(queues.shape).reshape(3, -1)
        where = {"line_id": self.line.corridor.line_id, "direction": ways, "stop_id": stop_ids[ways, stops]}
        return pd.DataFrame(where | {"time": self.line.window.start + minutes, "passengers": queues.ravel()})

    def _times(self, which: str) -> Floats:
        times = np.zeros_like(self.flows.boarding)
        for row, service in zip(times, self.schedule, strict=True):
            row[service.first : service.last + 1] = getattr(service, which)
        return times


def judge(
    line: Line, schedule: Schedule, names: list[str] | None = None, tolerance: float = TOLERANCE
) -> Outcome:
    """Without `names` the services are numbered."""
    names = names or account.service_names(line.corridor.line_id, len(schedule))
    return Outcome(line, schedule, names, board(line.problem, schedule), tolerance)


def confirm(line: Line, schedule: Schedule) -> Outcome:
    """The outcome of a schedule of our own, which must keep every rule."""
    outcome = judge(line, sorted(schedule, key=lambda service: service.start))
    account.require_none(outcome.breaches)
    return outcome
