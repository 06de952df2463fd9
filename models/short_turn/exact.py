"""The time-indexed MILP.

It lets passengers choose which train to board, and leaves out `strict_coverage`. So its optimum is a bound,
which its schedule reaches when the checker, boarding first come, first served, finds the same waiting.
"""

from transitplan.models import solver
from transitplan.models.short_turn.exact_passengers import add_passengers, waiting_within_steps
from transitplan.models.short_turn.exact_trains import add_trains, as_schedule, as_values
from transitplan.models.short_turn.problem import Problem, Schedule, trip_minutes
from transitplan.models.short_turn.time_grid import TimeGrid
from transitplan.models.stop import Stop
from transitplan.schemas.settings.general import SearchSettings


def solve_exactly(
    problem: Problem, start: Schedule, search: SearchSettings, stop: Stop
) -> tuple[Schedule, float | None]:
    """The best schedule found and a bound on the waiting, from a `start` that keeps the rules."""
    trip = trip_minutes(problem).max()
    opens = min(-trip, *(service.start for service in start))
    closes = max(problem.window + problem.least_headway + trip, *(service.end for service in start))
    grid = TimeGrid(problem.step, opens, closes)
    platforms = add_trains(grid, problem)
    for direction, line in enumerate(platforms):
        add_passengers(grid, problem, direction, line)
    grid.program.add_variables(1, lower=1, upper=1, cost=waiting_within_steps(grid, problem))
    solution = solver.solve(grid.program, search, stop, start=as_values(grid, platforms, start))
    return start if solution.values is None else as_schedule(grid, platforms, solution.values), solution.bound
