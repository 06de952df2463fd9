"""Routes all passengers over a set of lines within their capacity, quickly enough to search with."""

from typing import NamedTuple

import numpy as np

from transitplan.models.lines.network import Ints
from transitplan.models.lines.passengers.journeys import Journeys
from transitplan.models.lines.plan import Plan
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.routed import seating
from transitplan.models.lines.routed.labels import NOTHING, new_labels
from transitplan.models.lines.rules import excess
from transitplan.models.solver.program import Floats


class Routing(NamedTuple):
    trips: Ints  # those that the passengers need
    transferring: Floats  # of each pair
    stranded: Floats
    excess: float  # how far the plan is from carrying everybody within the rules
    objective: float


class Router:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        origin, destination, _ = problem.demand
        start = np.append(np.unique(origin, return_index=True)[1], len(origin))
        longest = problem.longest_minutes
        self._pairs = seating.Pairs(start, origin, destination, longest, np.argsort(-longest, kind="stable"))
        self._labels = new_labels(problem.max_rides, problem.network.node_count)
        self._room = np.zeros(len(problem.pool.calls.line))
        self._choices = seating.Choices(*map(np.empty_like, (origin, origin, problem.rides.pair)))

    def route(self, trips: Ints) -> Routing:
        """Open lines get more trips where passengers are left behind, and lose those that nobody needs."""
        return self._route(trips, None, 0)[0]

    def plan(self, trips: Ints, seated: Journeys | None = None) -> Plan | None:
        """As `route`, with the journeys, if it carries everybody. The `seated` keep their places."""
        routing, seats = self._route(trips, seated, self._most_rides(trips))
        if routing.excess:
            return None
        journeys = _logged_journeys(seats.log[: seats.logged[0]])
        return Plan(routing.trips, routing.objective, seated.plus(journeys) if seated else journeys)

    def journeys(self, trips: Ints) -> tuple[Journeys, Floats]:
        """As far as these trips have room or can be raised, whatever the rules. Also who is left behind."""
        routing, seats = self._route(trips, None, self._most_rides(trips))
        return _logged_journeys(seats.log[: seats.logged[0]]), routing.stranded

    def _most_rides(self, trips: Ints) -> int:
        """Every journey seats the last of its pair or fills a vehicle, which may get more trips once."""
        calls = np.diff(self.problem.pool.calls.start)[trips > 0].sum()
        return int(len(self._pairs.origin) + 2 * calls) * self.problem.max_rides

    def _route(self, trips: Ints, seated: Journeys | None, log_size: int) -> tuple[Routing, seating.Seats]:
        problem, calls, lines = self.problem, self.problem.pool.calls, np.flatnonzero(trips)
        waiting = problem.demand.passengers.copy()
        log = np.empty((log_size, 5))
        seats = seating.Seats(self._room, waiting, np.zeros_like(waiting), log, np.zeros(1, np.int64))
        places = self._places(lines, trips[lines])
        seating.add_places(calls, lines, places, seats.room)
        if seated:
            _take_seats(seats, seated)
        seating.seat_directly(problem.rides, self._pairs, lines, seats, self._choices)
        search = (calls, problem.finder.walks, self._pairs, lines, seats, self._labels)
        seating.seat_with_transfers(*search)
        if waiting.max(initial=0) > NOTHING:
            more = (self._places(lines, problem.frequencies[-1]) - places).clip(0)
            seating.add_places(calls, lines, more, seats.room)
            seating.seat_with_transfers(*search)
            places += more
        spare = np.empty(len(lines))
        seating.take_spare_places(calls, lines, seats.room, spare)
        return self._routing(trips, lines, places - spare, seats), seats

    def _places(self, lines: Ints, trips: Ints) -> Floats:
        places = self.problem.pool.capacity[lines] * trips
        return np.floor(places + 1e-9) if self.problem.whole else places

    def _routing(self, offered: Ints, lines: Ints, peak_loads: Floats, seats: seating.Seats) -> Routing:
        problem, trips = self.problem, np.zeros_like(offered)
        needed = np.maximum((peak_loads - 1e-7) / problem.pool.capacity[lines], problem.kept[lines])
        trips[lines] = problem.allowed_trips(needed)
        broken = excess(problem, trips)
        # Trips that carry nobody may still be needed near a stop, or for a link's minimum service.
        for spare in ((offered > 0) * problem.frequencies[0], offered) if broken else ():
            fuller = np.maximum(trips, spare)
            if (less := excess(problem, fuller)) < broken:
                trips, broken = fuller, less
        stranded = np.where(seats.waiting > NOTHING, seats.waiting, 0)
        broken += stranded.sum() / problem.settings.vehicle.capacity
        objective = problem.objective(trips, seats.transferring.sum())
        return Routing(trips, seats.transferring, stranded, broken, objective)


def _take_seats(seats: seating.Seats, seated: Journeys) -> None:
    on_board = seated.on_board(len(seats.room))
    seats.room[:] -= np.where(on_board > 1e-7, on_board, 0)
    pair_count = len(seats.waiting)
    seats.waiting[:] -= np.bincount(seated.pair, seated.passengers, pair_count)
    seats.transferring[:] += np.bincount(seated.pair, seated.passengers * seated.transfers, pair_count)


def _logged_journeys(log: Floats) -> Journeys:
    name, pair, passengers, board, alight = log[::-1].T
    _, first, journey = np.unique(name, return_index=True, return_inverse=True)
    pair, board, alight = (part.astype(np.int64) for part in (pair[first], board, alight))
    rides = board != seating.ON_FOOT
    return Journeys(pair, passengers[first], journey[rides], board[rides], alight[rides])
