"""The `cost` model: cover fixed link loads at least cost."""

import numpy as np
from scipy import sparse

from transitplan.models.lines.cover_search import CoverSearch, Rows, rounds
from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.problem import Outcome, Plan, Problem
from transitplan.models.lines.rules import Service, add_service, excess, term
from transitplan.models.solver import Program, Solution, Termination, solve
from transitplan.models.solver.program import Floats
from transitplan.models.stop import Stop

GREEDY_LEVELS = 5


def quick_cover(problem: Problem, loads: Floats, stop: Stop) -> Plan | None:
    """Anneal in ever longer rounds, until time is up or they no longer help."""
    search, rows = CoverSearch(problem), cover_rows(problem, loads)
    trips, best = greedy_cover(problem, loads, problem.least_trips), None
    if not excess(problem, trips) and np.all(problem.pool.places(trips) >= loads - TOLERANCE):
        best = Plan(trips, problem.objective(trips, 0))
    for steps in rounds(len(trips), stop, lambda: best):
        found = search.cool(rows, best.trips if best else trips, steps, stop)
        if found is not None and (best is None or problem.objective(found, 0) < best.objective - TOLERANCE):
            best = Plan(found, problem.objective(found, 0))
            stop.report(best.objective)
    return best


def cheapest_cover(problem: Problem, loads: Floats, start: Plan | None, stop: Stop) -> Outcome:
    program = Program()
    service = add_service(program, problem, useful_trips(problem, loads))
    add_cover(program, problem, service, loads)
    first = service.start(program, start.trips) if start else None
    solution = solve(program, problem.settings.search, stop, start=first)
    trips = None if solution.values is None else service.chosen(solution.values)
    return Outcome(None if trips is None else Plan(trips, problem.objective(trips, 0)), bound_of(solution))


def bound_of(solution: Solution) -> float | None:
    return np.inf if solution.termination == Termination.INFEASIBLE else solution.bound


def useful_trips(problem: Problem, loads: Floats) -> Ints:
    """No line needs more trips than would carry the whole load of its busiest link."""
    calls = problem.pool.calls
    load, least = (np.append(values, 0)[calls.link] for values in (loads, problem.min_trips))
    needed = problem.kept.astype(float)
    np.maximum.at(needed, calls.line, np.maximum(load / problem.pool.capacity[calls.line], least))
    return problem.allowed_trips(needed)


def needed_trips(problem: Problem, loads: Floats) -> Floats:
    """On each link, with the largest vehicles."""
    return np.maximum(np.ceil(loads / problem.pool.capacity.max() - 1e-9), problem.min_trips)


def cover_rows(problem: Problem, loads: Floats) -> Rows:
    """Enough whole trips on every link and, where vehicles differ, enough places."""
    passes, size = problem.pool.passes, problem.pool.capacity / problem.pool.capacity.max()
    if np.all(size == 1):
        return Rows(passes, needed_trips(problem, loads))
    needed = np.append(needed_trips(problem, loads), loads / problem.pool.capacity.max())
    return Rows(sparse.vstack([passes, passes * size], format="csr"), needed)


def add_cover(program: Program, problem: Problem, service: Service, loads: Floats) -> None:
    """The rows for whole lines follow from those for trips, but tighten the relaxation."""
    rows, lines = cover_rows(problem, loads), np.ceil(needed_trips(problem, loads) / problem.frequencies[-1])
    program.add_rows(len(rows.needed), term(rows.matrix, service.trips), lower=rows.needed)
    program.add_rows(len(lines), term(problem.pool.passes, service.runs), lower=lines)


def greedy_cover(problem: Problem, loads: Floats, trips: Ints) -> Ints:
    """Add to `trips` whatever covers most of the remaining loads for its cost, while anything does."""
    pool, trips, most = problem.pool, trips.copy(), problem.frequencies[-1]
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
