"""One line to schedule, and the services that may run on it.

Times are minutes after the window opens. Each direction numbers the stops in its own order of travel, so
stop `s` of one direction is stop `stops - 1 - s` of the other.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

from transitplan.models.solver.program import Floats

Flags = NDArray[np.bool_]
TOLERANCE = 1e-6
ONWARD_STEP = 0.1  # minutes


class Problem(NamedTuple):
    run: Floats  # [direction, stop]: running time from the previous stop
    km: Floats  # [direction, stop]: from the direction's first stop
    least_dwell: Floats  # [direction, stop]
    longest_dwell: Floats  # [direction, stop]
    can_turn: Flags  # [direction, stop]
    nominal: Floats  # [direction, stop]: when an all-stop service that starts at 0 leaves, at least dwells
    arrived: Floats  # [direction, moment, origin, destination]: so far, at even moments of the window
    onward: Floats  # [direction, stop, step]: the mean wait for other lines of those who alight then
    stops: int
    fleet: int
    most_minutes: float  # that trains are in service within the window
    capacity: float
    window: float
    deadline: float  # whoever has not boarded by then is unserved
    least_headway: float
    longest_headway: float
    least_turn: float
    longest_turn: float
    most_standing: int  # trains at a turning point midway; 0 for any number
    door_minutes: float  # for each passenger who boards or alights
    step: float
    may_skip: bool
    strict_coverage: bool
    counts_riding: bool  # and the onward waits
    km_price: float


@dataclass(frozen=True)
class Service:
    """Its arrays cover its zone. At both ends arrival equals departure: the stand is part of the turn."""

    direction: int
    first: int
    arrival: Floats
    departure: Floats
    skipped: Flags

    @property
    def last(self) -> int:
        return self.first + len(self.arrival) - 1

    @property
    def start(self) -> float:
        return float(self.departure[0])

    @property
    def end(self) -> float:
        return float(self.arrival[-1])


Schedule = list[Service]


def arrived_by(arrived: Floats, window: float, time: float) -> Floats:
    """Between the even moments of the window that are the table's first axis."""
    place = min(max(time / window, 0), 1) * (len(arrived) - 1)
    moment = min(int(place), len(arrived) - 2)
    return arrived[moment] + (place - moment) * (arrived[moment + 1] - arrived[moment])


def waiting_without_trains(arrived: Floats, window: float, deadline: float) -> Floats:
    """By stop. Each passenger who boards takes the time left until the deadline off it."""
    queues = arrived.sum(axis=-1)
    in_window = np.trapezoid(queues, dx=window / (queues.shape[-2] - 1), axis=-2)
    return in_window + queues[..., -1, :] * (deadline - window)


@register_jitable
def onward_step(time: float, steps: int) -> int:
    """The place in a table of onward waits."""
    return min(max(math.ceil(time / ONWARD_STEP - TOLERANCE), 0), steps - 1)


def unavoidable_cost(problem: Problem) -> float:
    """About what the objective would be if nobody waited: the time on board of all-stop services."""
    passengers, leaves = problem.arrived[:, -1], problem.nominal
    rides = (leaves - problem.least_dwell)[:, None, :] - leaves[:, :, None]
    return problem.counts_riding * float((passengers * rides).sum())


def is_ridden(start: float, end: float, boarding: Floats, window: float) -> bool:
    """Whether a trip counts in a comparison: it is under way in the window, or takes somebody later."""
    return bool(end > 0 and (start < window or boarding.sum() > TOLERANCE))


def trip_minutes(problem: Problem) -> Floats:
    """End to end in each direction, with the least dwells."""
    return problem.nominal[:, -1] - problem.least_dwell[:, -1]


def cycle_minutes(problem: Problem) -> float:
    return float(trip_minutes(problem).sum() + 2 * problem.least_turn)


def least_fleet(problem: Problem) -> int:
    """The trains that an all-stop, full-length service needs to keep the longest headway."""
    return max(1, math.ceil(cycle_minutes(problem) / problem.longest_headway - TOLERANCE))


def all_stop_service(problem: Problem, direction: int, start: float, first: int, last: int) -> Service:
    """At the least dwells."""
    zone = slice(first, last + 1)
    departure = start + problem.nominal[direction, zone] - problem.nominal[direction, first]
    arrival = departure - problem.least_dwell[direction, zone]
    arrival[0], departure[-1] = departure[0], arrival[-1]
    return Service(direction, first, arrival, departure, np.zeros(len(arrival), dtype=bool))
