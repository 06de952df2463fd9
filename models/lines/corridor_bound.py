"""A lower bound on a corridor: a programme in lines and trips alone, with cuts in place of passengers."""

import numpy as np
from scipy import sparse

from transitplan.models.lines.corridor_cuts import Cuts
from transitplan.models.lines.cover import add_cover, needed_trips, useful_trips
from transitplan.models.lines.cover_search import Rows
from transitplan.models.lines.network import Ints
from transitplan.models.lines.problem import Plan
from transitplan.models.lines.rules import Service, add_service, term
from transitplan.models.solver import Program, Solution, solve
from transitplan.models.solver.program import Floats
from transitplan.models.stop import Stop

BROKEN = 1e-3

# Seen from one end of the corridor: a link, and a later one whose trips it must prepare for.
Climb = tuple[int, int, int]


class Master:
    def __init__(self, cuts: Cuts) -> None:
        self.corridor = corridor = cuts.corridor
        self.cuts, self.problem = cuts, corridor.problem
        needed = needed_trips(self.problem, self.problem.loads_to_cover)[corridor.links]
        self.needed = (needed, needed[::-1])
        self.entries = (corridor.first, corridor.size - 1 - corridor.last)
        self.climbs: dict[Climb, tuple[Floats, float]] = {}

    def tighten(self, stop: Stop) -> float | None:
        """Add rows until the linear relaxation breaks none. Its value."""
        bound, known = None, -1
        while known < (known := len(self.cuts) + len(self.climbs)):
            program, service, transferring = self._program()
            solution = solve(_relaxed(program), self.problem.settings.search, stop)
            if solution.values is None or solution.bound is None:
                break
            bound, trips = solution.bound, solution.values[service.trips]
            self._separate_climbs(solution.values[service.runs], trips)
            if self.problem.rules.model != "cost":
                self.cuts.separate(trips, solution.values[transferring])
        return bound

    def solve(self, start: Plan | None, stop: Stop) -> tuple[Solution, Ints | None]:
        program, service, _ = self._program()
        first = service.start(program, start.trips) if start else None
        solution = solve(program, self.problem.settings.search, stop, start=first)
        return solution, None if solution.values is None else service.chosen(solution.values)

    def _program(self) -> tuple[Program, Service, int]:
        program, problem, loads = Program(), self.problem, self.problem.loads_to_cover
        service = add_service(program, problem, useful_trips(problem, loads))
        add_cover(program, problem, service, loads)
        most = np.inf if problem.max_rides > 1 else 0
        transferring = int(program.add_variables(1, upper=most, cost=1 - problem.cost_weight)[0])
        rows, capacity, frequency = self.cuts.rows(), problem.pool.capacity.max(), problem.frequencies[-1]
        every = np.arange(len(rows.needed))
        program.add_rows(
            len(every), term(rows.matrix, service.trips), (every, transferring, 1), lower=rows.needed
        )
        _add_rounded(program, rows, service.trips, capacity, transferring)
        full = rows._replace(matrix=rows.matrix * frequency)
        _add_rounded(program, full, service.runs, capacity * frequency, transferring)
        self._add_climbs(program, service)
        return program, service, transferring

    def _add_climbs(self, program: Program, service: Service) -> None:
        size, passes = self.corridor.size, self.problem.pool.passes[self.corridor.links]
        over = _totals(program, passes, service.trips)
        entering = [_totals(program, stop == np.arange(size)[:, None], service.runs) for stop in self.entries]
        for (side, link, _), (relief, needed) in self.climbs.items():
            lines = entering[side][link + 1 : link + 1 + len(relief)]
            program.add_row(
                np.append(over[-1 - link if side else link], lines), np.append(1, relief), lower=needed
            )

    def _separate_climbs(self, runs: Floats, trips: Floats) -> None:
        """Wagner and Whitin's rows of lot sizing: the trips that a later link needs already run over this
        one, unless a line begins in between, and that can only add what the links before it do not need."""
        over = self.problem.pool.passes[self.corridor.links] @ trips
        for side, running in enumerate((over, over[::-1])):
            entering = np.bincount(self.entries[side], runs, self.corridor.size)
            for link in range(len(running) - 1):
                peak = np.maximum.accumulate(self.needed[side][link:])
                relief = (peak[:, None] - peak[:-1]).clip(0, self.problem.frequencies[-1])
                lacking = peak - running[link] - relief @ entering[link + 1 : -1]
                if lacking[later := int(lacking.argmax())] > BROKEN:
                    self.climbs[side, link, later] = (relief[later, :later], peak[later])


def _add_rounded(program: Program, rows: Rows, variables: Ints, unit: float, transferring: int) -> None:
    """Whole units: to save the last one, all of its passengers must transfer (mixed-integer rounding)."""
    units = np.ceil(rows.needed / unit - 1e-9)
    in_last_unit = rows.needed - (units - 1) * unit
    row, variable, places = term(rows.matrix, variables)
    terms = (
        (row, variable, np.ceil(places / unit - 1e-9)),
        (np.arange(len(units)), transferring, 1 / in_last_unit),
    )
    program.add_rows(len(units), *terms, lower=units)


def _totals(program: Program, matrix: sparse.sparray, variables: Ints) -> Ints:
    """Variables for sums keep the rows short, and are better to branch on than single lines."""
    count = matrix.shape[0]
    totals = program.add_variables(count, integer=True)
    program.add_rows(count, term(matrix, variables), (np.arange(count), totals, -1), lower=0, upper=0)
    return totals


def _relaxed(program: Program) -> Program:
    relaxed, (lower, upper, cost, _) = Program(), program.variables()
    variables = relaxed.add_variables(len(cost), lower=lower, upper=upper, cost=cost)
    least, most = program.row_bounds()
    relaxed.add_rows(program.row_count, term(program.matrix(), variables), lower=least, upper=most)
    return relaxed
