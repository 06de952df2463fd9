"""The checker's own account of a network's passengers.

Each takes the train by which the timetable gets them there soonest, counting the penalty for each change,
as in the score. Whoever finds it full chooses again among the later ones.
"""

import heapq
from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.problem import (
    TOLERANCE,
    Flags,
    arrived_by,
    onward_step,
    waiting_without_trains,
)
from transitplan.models.solver.program import Floats

TIE_SECONDS = 0.25  # so that of equally good journeys, the one with fewer changes is taken


class Ride(NamedTuple):
    """A train's run. Its arrays are by call."""

    stops: Array
    arrival: Floats
    departure: Floats
    skipped: Flags
    capacity: float
    then: int | None = None  # the ride into which passengers may stay seated


class Hop(NamedTuple):
    """From one call at which a ride stops to the next."""

    seconds: int  # when it leaves
    ride: int
    at: int
    to: int


@dataclass
class Flows:
    boarding: list[Floats]  # by ride and call
    alighting: list[Floats]
    load: list[Floats]
    waiting: Floats  # by stop: passenger-minutes, with the penalty for the unserved
    platforms: list[tuple[int, float, float]]  # stop, time, and those who leave the queue or change into it
    riding: float = 0.0
    changing: float = 0.0  # the penalties, and the waits for other lines
    left_behind: float = 0.0
    delivered: float = 0.0


def replay(metro: Metro, rides: list[Ride]) -> Flows:
    hops = sorted(
        Hop(round(ride.departure[at] * 60), index, at, to)
        for index, ride in enumerate(rides)
        for at, to in pairwise(np.flatnonzero(~ride.skipped).tolist())
        if ride.departure[at] > 0
    )
    return _Loading(metro, rides).run(hops, _choices(metro, rides, hops))


def _choices(metro: Metro, rides: list[Ride], hops: list[Hop]) -> dict[Hop, tuple[Flags, Flags]]:
    """For each hop, by destination: who boards for it, and who alights after it."""
    count, penalty = len(metro.network.stop_ids), round(metro.task.rules.change_penalty * 60) + TIE_SECONDS
    never, choices = np.full(count, np.inf), {}
    seated: dict[int | None, Floats] = {}
    # By stop, from the latest departure to the earliest: minus its time, and when one can then arrive.
    times: list[list[float]] = [[-np.inf] for _ in range(count)]
    arrivals = [[never] for _ in range(count)]
    for hop in reversed(hops):
        ride = rides[hop.ride]
        here, there, reached = ride.stops[hop.at], ride.stops[hop.to], round(ride.arrival[hop.to] * 60)
        caught = (
            bisect_left(times[there], -(reached + round(min(metro.change_minutes[there], 1e6) * 60)) + 0.5)
            - 1
        )
        leaving, staying = (
            arrivals[there][caught] + penalty,
            seated.get(hop.ride, seated.get(ride.then, never)),
        )
        leaving[there] = reached
        seated[hop.ride] = best = np.minimum(leaving, staying)
        choices[hop] = np.isfinite(best) & (best <= arrivals[here][-1]), leaving <= staying
        times[here].append(-hop.seconds)
        arrivals[here].append(np.minimum(best, arrivals[here][-1]))
    return choices


class _Loading:
    def __init__(self, metro: Metro, rides: list[Ride]) -> None:
        self._metro, self._rides, count = metro, rides, len(metro.network.stop_ids)
        boarding, alighting, load = ([np.zeros(len(ride.stops)) for ride in rides] for _ in range(3))
        waiting = waiting_without_trains(metro.arrived, metro.window, metro.deadline)
        self._flows = Flows(boarding, alighting, load, waiting, [])
        self._on_board = np.zeros((len(rides), count))
        # By stop and destination, so far: who has changed there, has left, and has found a train full.
        self._changed, self._gone, self._refused = np.zeros((3, count, count))
        self._walking: list[tuple[int, int, int, Floats]] = []

    def run(self, hops: list[Hop], choices: dict[Hop, tuple[Flags, Flags]]) -> Flows:
        for number, hop in enumerate(hops):
            while self._walking and self._walking[0][0] <= hop.seconds:
                _, _, stop, changers = heapq.heappop(self._walking)
                self._changed[stop] += changers
            if hop.seconds <= self._metro.deadline * 60:
                self._board(hop, choices[hop][0])
            self._alight(hop, number, choices[hop][1])
        return self._flows

    def _board(self, hop: Hop, wanted: Flags) -> None:
        metro, flows, ride, on_board = (
            self._metro,
            self._flows,
            self._rides[hop.ride],
            self._on_board[hop.ride],
        )
        stop, time, door = ride.stops[hop.at], ride.departure[hop.at], metro.task.rules.door_minutes
        come = arrived_by(metro.arrived[:, stop], metro.window, time) + self._changed[stop]
        queue = (come - self._gone[stop]).clip(min=0) * wanted
        if not (queueing := queue.sum()):
            return
        room = ride.capacity - on_board.sum()
        if hop.at and door:
            room = min(room, metro.longest_dwell[stop] / door - flows.alighting[hop.ride][hop.at])
        boarding = flows.boarding[hop.ride][hop.at] = min(queueing, max(room, 0))
        self._gone[stop] += queue * (boarding / queueing)
        on_board += queue * (boarding / queueing)
        flows.waiting[stop] -= boarding * (metro.deadline - time)
        flows.riding -= boarding * time
        flows.platforms.append((stop, time, -boarding))
        if queueing > boarding + TOLERANCE:
            flows.left_behind += (come - np.maximum(self._gone[stop], self._refused[stop])) @ wanted
            self._refused[stop] = np.where(wanted, come, self._refused[stop])

    def _alight(self, hop: Hop, number: int, leaves: Flags) -> None:
        metro, flows, ride, on_board = (
            self._metro,
            self._flows,
            self._rides[hop.ride],
            self._on_board[hop.ride],
        )
        stop, time, alighting = ride.stops[hop.to], ride.arrival[hop.to], on_board * leaves
        flows.load[hop.ride][hop.at : hop.to], flows.alighting[hop.ride][hop.to] = (
            on_board.sum(),
            alighting.sum(),
        )
        on_board -= alighting
        flows.riding += alighting.sum() * time
        flows.delivered += alighting[stop]
        flows.changing += alighting[stop] * metro.onward[stop, onward_step(time, metro.onward.shape[1])]
        alighting[stop] = 0
        if changers := alighting.sum():
            ready = round(time * 60) + round(metro.change_minutes[stop] * 60)
            heapq.heappush(self._walking, (ready, number, stop, alighting))
            flows.waiting[stop] += changers * max(metro.deadline - time, 0)
            flows.changing += changers * metro.task.rules.change_penalty
            flows.platforms.append((stop, time, changers))
        if ride.then is not None and hop.to == len(ride.stops) - 1:
            self._on_board[ride.then] += on_board
