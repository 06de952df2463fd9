"""A programme in lines and trips alone. It is the `cost` model, and the core of the others' lower bounds."""

import math

import numpy as np
from scipy import sparse

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.cover.loads import add_cover, needed_trips, useful_trips
from transitplan.models.lines.cover.search import Rows
from transitplan.models.lines.exact.stars import broken_stars
from transitplan.models.lines.network import Ints
from transitplan.models.lines.plan import Plan
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.rules import Service, add_service, bound_of, term
from transitplan.models.solver import Program, Termination, solve
from transitplan.models.solver.program import Floats

LEAST_RISE, PATIENCE = 1e-5, 4
NEARLY_BINDING = 0.3


class Master:
    """Covers `loads`, which every plan must carry."""

    def __init__(self, problem: Problem, loads: Floats) -> None:
        self.problem, self.loads = problem, loads
        self.stars = Rows(sparse.csr_array((0, 2 * len(problem.pool))), np.empty(0))

    def tighten(self, deadline: Deadline) -> float | None:
        """Add rows that the linear relaxation breaks, for as long as its value rises. That value."""
        bounds: list[float] = []
        while len(bounds) <= PATIENCE or bounds[-1] > bounds[-1 - PATIENCE] * (1 + LEAST_RISE):
            program, service = self._program()
            solution = solve(program.relaxed(), self.problem.settings.search, deadline)
            if solution.termination == Termination.INFEASIBLE:
                return math.inf
            if solution.values is None or solution.bound is None:
                break
            bounds.append(solution.bound)
            if not self._separate(service, solution.values):
                break
        return max(bounds, default=None)

    def solve(self, start: Plan | None, deadline: Deadline) -> tuple[Ints | None, float | None]:
        """The best trips found, and the bound."""
        program, service = self._program()
        first = service.start(program, start.trips) if start else None
        solution = solve(
            program, self.problem.settings.search, deadline.within(math.inf, quiet=True), start=first
        )
        return None if solution.values is None else service.chosen(solution.values), bound_of(solution)

    def _program(self) -> tuple[Program, Service]:
        program = Program()
        service = add_service(program, self.problem, useful_trips(self.problem))
        add_cover(program, self.problem, service, self.loads)
        stars = term(self.stars.matrix, np.concatenate(service))
        program.add_rows(len(self.stars.needed), stars, lower=self.stars.needed)
        return program, service

    def _sets(self) -> Rows:
        """Sets of lines, each with the whole trips that it must run."""
        return Rows(self.problem.pool.passes, needed_trips(self.problem, self.loads)).distinct()

    def _separate(self, service: Service, values: Floats) -> bool:
        """Whether anything is broken. Rows that no longer bind make way."""
        runs, trips = values[service.runs], values[service.trips]
        new = broken_stars(self._sets(), runs, trips, self.problem.frequencies[-1])
        binding = self.stars.matrix @ np.append(runs, trips) < self.stars.needed + NEARLY_BINDING
        self.stars = Rows(self.stars.matrix[binding], self.stars.needed[binding]).plus(new)
        return len(new.needed) > 0
