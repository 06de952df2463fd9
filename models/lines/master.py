"""A programme in lines and trips alone. It is the `cost` model, and a lower bound for the others."""

import numpy as np
from scipy import sparse

from transitplan.models.lines.corridor_cuts import Cuts
from transitplan.models.lines.cover import add_cover, needed_trips, useful_trips
from transitplan.models.lines.cover_search import Rows
from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.problem import Plan, Problem
from transitplan.models.lines.rules import Service, add_service, bound_of, term
from transitplan.models.lines.stars import broken_stars
from transitplan.models.solver import Program, solve
from transitplan.models.solver.program import Floats
from transitplan.models.stop import Stop

STALLED = 1e-5
PATIENCE = 3


class Master:
    """Covers `loads`, which every plan must carry."""

    def __init__(self, problem: Problem, loads: Floats) -> None:
        self.problem, self.loads = problem, loads
        self.stars = Rows(sparse.csr_array((0, 2 * len(problem.pool))), np.empty(0))

    def tighten(self, stop: Stop) -> float | None:
        """Add rows that the linear relaxation breaks, for as long as its value rises. That value."""
        values: list[float] = []
        while len(values) <= PATIENCE or values[-1] > values[-1 - PATIENCE] * (1 + STALLED):
            program, service = self._program()
            solution = solve(program.relaxed(), self.problem.settings.search, stop)
            if solution.values is None or solution.bound is None:
                break
            values.append(solution.bound)
            if not self._separate(
                solution.values[service.runs], solution.values[service.trips], solution.values[-1]
            ):
                break
        return max(values, default=None)

    def solve(self, start: Plan | None, stop: Stop) -> tuple[Ints | None, float | None]:
        """The best trips found, and the bound."""
        program, service = self._program()
        first = service.start(program, start.trips) if start else None
        solution = solve(
            program, self.problem.settings.search, stop.within(stop.remaining, quiet=True), start=first
        )
        return None if solution.values is None else service.chosen(solution.values), bound_of(solution)

    def _program(self) -> tuple[Program, Service]:
        program = Program()
        service = add_service(program, self.problem, useful_trips(self.problem))
        add_cover(program, self.problem, service, self.loads)
        stars = term(self.stars.matrix, np.concatenate(service))
        program.add_rows(len(self.stars.needed), stars, lower=self.stars.needed)
        self._add_passengers(program, service)
        return program, service

    def _add_passengers(self, program: Program, service: Service) -> None:
        """The loads say all that the `cost` model asks."""

    def _sets(self) -> Rows:
        """Sets of lines, each with the whole trips that it must run."""
        return Rows(self.problem.pool.passes, needed_trips(self.problem, self.loads))

    def _separate(self, runs: Floats, trips: Floats, _last_value: float) -> bool:
        """Whether anything is broken. Rows that no longer bind make way."""
        new = broken_stars(self._sets(), runs, trips, self.problem.frequencies[-1])
        binding = self.stars.matrix @ np.append(runs, trips) < self.stars.needed + 0.3
        self.stars = Rows(self.stars.matrix[binding], self.stars.needed[binding]).plus(new)
        return len(new.needed) > 0


class CorridorMaster(Master):
    """Cuts stand for the passengers. The last variable counts those who transfer."""

    def __init__(self, cuts: Cuts) -> None:
        super().__init__(cuts.corridor.problem, cuts.corridor.problem.loads)
        self.cuts = cuts

    def _add_passengers(self, program: Program, service: Service) -> None:
        problem, rows = self.problem, self.cuts.rows()
        most = np.inf if problem.max_rides > 1 else 0
        transferring = int(program.add_variables(1, upper=most, cost=1 - problem.cost_weight)[0])
        capacity, frequency, every = (
            problem.pool.capacity.max(),
            problem.frequencies[-1],
            np.arange(len(rows.needed)),
        )
        program.add_rows(
            len(every), term(rows.matrix, service.trips), (every, transferring, 1), lower=rows.needed
        )
        _add_rounded(program, rows, service.trips, capacity, transferring)
        full = rows._replace(matrix=rows.matrix * frequency)
        _add_rounded(program, full, service.runs, capacity * frequency, transferring)

    def _sets(self) -> Rows:
        if self.problem.max_rides > 1:
            return super()._sets()
        places, passengers = self.cuts.rows()
        capacity = self.problem.pool.capacity.max()
        single = places.max(axis=1).toarray() <= capacity + TOLERANCE
        return (
            super()._sets().plus(Rows(places[single].sign(), np.ceil(passengers[single] / capacity - 1e-9)))
        )

    def _separate(self, runs: Floats, trips: Floats, transferring: float) -> bool:
        known = len(self.cuts)
        self.cuts.separate(trips, transferring)
        return super()._separate(runs, trips, transferring) or len(self.cuts) > known


class NetworkMaster(Master):
    """Passengers choose their routes, so little is known of each link, and more of all together."""

    def _add_passengers(self, program: Program, service: Service) -> None:
        problem, pool = self.problem, self.problem.pool
        passengers, links = problem.demand.passengers, problem.network.links
        minutes = passengers @ problem.demand.least_minutes(problem.network, problem.servable)
        program.add_row(
            service.trips, links.minutes @ pool.passes * pool.capacity, lower=minutes - TOLERANCE * minutes
        )
        count = problem.network.node_count
        for nodes, stops in (
            (links.tail, problem.demand.origin),
            (problem.network.arrival[links.head], problem.demand.destination),
        ):
            touching = (
                sparse.csr_array((np.ones(len(nodes)), (nodes, np.arange(len(nodes)))), (count, len(nodes)))
                @ pool.passes
            )
            using = np.bincount(stops, passengers, count)
            program.add_rows(count, term(touching * pool.capacity, service.trips), lower=using)
            program.add_rows(count, term(touching.sign(), service.runs), lower=using > 0)
        most = 1 if problem.max_rides > 1 else 0
        without = program.add_variables(
            len(passengers), upper=most, cost=(1 - problem.cost_weight) * passengers
        )
        serving = (problem.rides.pair, service.runs[pool.calls.line[problem.rides.board]], 1)
        program.add_rows(len(passengers), serving, (np.arange(len(passengers)), without, 1), lower=1)


def _add_rounded(program: Program, rows: Rows, variables: Ints, unit: float, transferring: int) -> None:
    """Whole units: to save the last one, all of its passengers must transfer (mixed-integer rounding)."""
    units = np.ceil(rows.needed / unit - 1e-9)
    in_last_unit = rows.needed - (units - 1) * unit
    row, variable, places = term(rows.matrix, variables)
    relief = (np.arange(len(units)), transferring, 1 / in_last_unit)
    program.add_rows(len(units), (row, variable, np.ceil(places / unit - 1e-9)), relief, lower=units)
