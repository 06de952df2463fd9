"""The checker's own account of the passengers: stop by stop, at the schedule's times."""

from dataclasses import dataclass

import numpy as np

from transitplan.models.short_turn.breaches import Call, call_of
from transitplan.models.short_turn.problem import (
    TOLERANCE,
    Problem,
    Schedule,
    arrived_by,
    waiting_without_trains,
)
from transitplan.models.solver.program import Floats


@dataclass(frozen=True)
class Flows:
    boarding: Floats  # [service, stop]
    alighting: Floats  # [service, stop]
    left_behind: Floats  # [direction, stop]: found their train full, each counted once
    waiting: Floats  # [direction, stop]: passenger-minutes, with the penalty

    @property
    def load(self) -> Floats:
        return np.cumsum(self.boarding - self.alighting, axis=1).round(9).clip(min=0)


def calls_at(schedule: Schedule, direction: int, stop: int) -> list[Call]:
    """In order of departure."""
    return sorted(
        call_of(schedule, index, stop)
        for index, each in enumerate(schedule)
        if each.direction == direction and each.first <= stop <= each.last
    )


def board(problem: Problem, schedule: Schedule) -> Flows:
    shape = len(schedule), problem.stops
    serves = np.zeros(shape, dtype=bool)
    for index, service in enumerate(schedule):
        serves[index, service.first : service.last + 1] = ~service.skipped
    flows = Flows(
        np.zeros(shape),
        np.zeros(shape),
        np.zeros((2, problem.stops)),
        waiting_without_trains(problem.arrived, problem.window, problem.deadline),
    )
    for direction, stop in np.ndindex(2, problem.stops):
        _serve_stop(problem, schedule, serves, flows, direction, stop)
    return flows


def _serve_stop(
    problem: Problem, schedule: Schedule, serves: np.ndarray, flows: Flows, direction: int, stop: int
) -> None:
    gone, refused = np.zeros(problem.stops), np.zeros(problem.stops)
    for call in calls_at(schedule, direction, stop):
        if call.skipped or call.departure > problem.deadline:
            continue
        arrived = arrived_by(problem.arrived[direction, :, stop], problem.window, call.departure)
        queue = (arrived - gone).clip(min=0) * serves[call.service]
        if not (queueing := queue.sum()):
            continue
        alighting = flows.alighting[call.service]
        room = problem.capacity - alighting[stop + 1 :].sum()
        if stop > schedule[call.service].first and problem.door_minutes:
            room = min(room, problem.longest_dwell[direction, stop] / problem.door_minutes - alighting[stop])
        boarding = min(queueing, max(room, 0))
        gone += queue * (boarding / queueing)
        alighting += queue * (boarding / queueing)
        flows.boarding[call.service, stop] = boarding
        flows.waiting[direction, stop] -= boarding * (problem.deadline - call.departure)
        if queueing > boarding + TOLERANCE:
            flows.left_behind[direction, stop] += (arrived - np.maximum(gone, refused)) @ serves[call.service]
            refused = np.where(serves[call.service], arrived, refused)
