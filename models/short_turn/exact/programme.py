"""The time-indexed MILP.

It lets passengers choose which train to board, and leaves out `strict_coverage` and the limits on standing
trains and hours. So its optimum is a bound, which its schedule reaches when the checker, boarding first
come, first served, finds the same waiting.
"""

import math

import numpy as np

from transitplan.models import solver
from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.exact.passengers import add_passengers, waiting_within_steps
from transitplan.models.short_turn.exact.time_grid import TimeGrid
from transitplan.models.short_turn.exact.trains import Platforms, add_trains, as_schedule, as_values
from transitplan.models.short_turn.problem import Problem, Schedule, trip_minutes
from transitplan.models.short_turn.simulation.simulator import Scored
from transitplan.models.solver import Program, Solution
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings.general import SearchSettings

MOST_VARIABLES = 500_000


def solve_exactly(
    problem: Problem, start: Scored, search: SearchSettings, deadline: Deadline
) -> tuple[Schedule, float | None]:
    """The best schedule found, and a bound on the waiting if there was time for one."""
    relaxed, _ = _model(problem, start.schedule, relaxed=True)
    relaxation = solver.solve(relaxed.program, search, deadline)
    if relaxation.bound is None:
        return start.schedule, None
    grid, platforms = _model(problem, start.schedule, relaxed=False)
    _rule_out(grid.program, relaxation, start.objective - relaxation.bound)
    solution = solver.solve(grid.program, search, deadline, start=as_values(grid, platforms, start.schedule))
    schedule = start.schedule if solution.values is None else as_schedule(grid, platforms, solution.values)
    return schedule, max(relaxation.bound, solution.bound or -math.inf)


def require_small(problem: Problem) -> None:
    steps = (problem.window + 2 * trip_minutes(problem).max()) / problem.step
    dwells = (problem.longest_dwell - problem.least_dwell).mean() / problem.step + 4
    if (variables := 2 * problem.stops**2 * dwells * steps) > MOST_VARIABLES:
        too_large = f"the exact model would have about {variables:,.0f} variables"
        raise InputError(Fault(too_large, "Shorten the window, or set short_turn.model to search."))


def _model(problem: Problem, start: Schedule, *, relaxed: bool) -> tuple[TimeGrid, Platforms]:
    """Waiting is counted up to a horizon, which keeps the bound valid. The grid lets every train finish."""
    margin = trip_minutes(problem).max() + problem.longest_turn
    horizon = min(problem.window + problem.longest_headway / 2, problem.deadline)
    horizon = max(horizon, *(service.start for service in start))
    opens = min(-margin, *(service.start for service in start))
    closes = max(horizon + margin, *(service.end for service in start))
    grid = TimeGrid(problem.step, opens, closes, horizon, relaxed)
    platforms = add_trains(grid, problem)
    for direction, line in enumerate(platforms):
        add_passengers(grid, problem, direction, line)
    grid.program.add_variables(1, lower=1, upper=1, cost=waiting_within_steps(grid, problem))
    return grid, platforms


def _rule_out(program: Program, relaxation: Solution, gap: float) -> None:
    """No better schedule makes a choice whose reduced cost alone exceeds the gap."""
    _, _, cost, integer = program.variables()
    reduced_cost = cost - program.matrix().T @ relaxation.duals
    program.add_row(np.flatnonzero((reduced_cost > gap + 1e-3) & (integer == 1)), upper=0)
