"""The `cost` model: cover fixed link loads at least cost."""

import numpy as np

from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.problem import Outcome, Plan, Problem
from transitplan.models.lines.rules import Service, add_service, excess, term
from transitplan.models.solver import Program, Solution, Termination, solve
from transitplan.models.solver.program import Floats
from transitplan.models.stop import Stop

GREEDY_LEVELS = 5


def cheapest_cover(problem: Problem, loads: Floats, stop: Stop, gap: float = 1e-7) -> Outcome:
    greedy = greedy_cover(problem, loads, problem.kept * problem.frequencies[0])
    fits = not excess(problem, greedy) and np.all(problem.pool.places(greedy) >= loads - TOLERANCE)
    program = Program()
    service = add_service(program, problem, useful_trips(problem, loads))
    add_cover(program, problem, service, loads)
    start = service.start(program, greedy) if fits else None
    solution = solve(program, problem.settings.search, stop, start=start, gap=gap)
    found = [greedy] if fits else []
    if solution.values is not None:
        found.append(service.chosen(solution.values))
    plans = [Plan(trips, problem.objective(trips, 0)) for trips in found]
    return Outcome(min(plans, key=lambda plan: plan.objective, default=None), bound_of(solution))


def bound_of(solution: Solution) -> float | None:
    return np.inf if solution.termination == Termination.INFEASIBLE else solution.bound


def useful_trips(problem: Problem, loads: Floats) -> Ints:
    """No line needs more trips than would carry the whole load of its busiest link."""
    calls = problem.pool.calls
    load, least = (np.append(values, 0)[calls.link] for values in (loads, problem.min_trips))
    needed = problem.kept.astype(float)
    np.maximum.at(needed, calls.line, np.maximum(load / problem.pool.capacity[calls.line], least))
    return problem.allowed_trips(needed)


def add_cover(program: Program, problem: Problem, service: Service, loads: Floats) -> None:
    """Enough places on every link; and, to tighten the relaxation, enough whole trips and whole lines."""
    pool = problem.pool
    largest = pool.capacity.max(initial=TOLERANCE)
    trips = np.maximum(np.ceil(loads / largest - 1e-9), problem.min_trips)
    links = np.flatnonzero(trips)
    passes = pool.passes[links]
    lines = np.ceil(trips[links] / problem.frequencies[-1])
    program.add_rows(len(links), term(passes, service.trips), lower=trips[links])
    program.add_rows(len(links), term(passes, service.runs), lower=lines)
    if np.any(pool.capacity < largest):
        program.add_rows(len(links), term(passes * pool.capacity, service.trips), lower=loads[links])


def greedy_cover(problem: Problem, loads: Floats, trips: Ints) -> Ints:
    """Add to `trips` whatever covers most of the remaining loads for its cost, while anything does."""
    pool, trips, most = problem.pool, trips.copy(), problem.frequencies[-1]
    if not len(pool):
        return trips
    levels = np.unique(problem.allowed_trips(np.geomspace(1, most, GREEDY_LEVELS)))
    links_of, usual = pool.passes.T.tocsr(), np.median(pool.capacity)
    while True:
        over = pool.passes @ trips
        lacking = np.maximum((loads - pool.places(trips)) / usual, problem.min_trips - over)
        gain = links_of @ np.minimum(np.ceil(lacking - 1e-9).clip(0)[:, None], levels)
        gain[trips[:, None] + levels > most] = 0
        if len(problem.limited_links):
            gain[links_of @ (over[:, None] + levels > problem.max_trips[:, None]) > 0] = 0
        if not gain.any():
            return trips
        cost = (pool.fixed_cost * (trips == 0))[:, None] + pool.trip_cost[:, None] * levels
        line, level = divmod(int(np.argmax(gain / (cost + TOLERANCE))), len(levels))
        trips[line] = problem.allowed_trips(trips[line] + levels[level])
