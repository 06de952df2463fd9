"""The planner's rules on lines and frequencies: as rows of a programme, and as a measure for searches."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from transitplan.models.lines.network import TOLERANCE, Flags, Ints
from transitplan.models.lines.problem import Problem
from transitplan.models.solver import Program, Solution, Termination
from transitplan.models.solver.program import Floats


class Service(NamedTuple):
    """The variables of each line."""

    runs: Ints
    trips: Ints

    def start(self, program: Program, trips: Ints) -> Floats:
        values = np.full(program.variable_count, np.nan)
        values[self.runs], values[self.trips] = trips > 0, trips
        return values

    def chosen(self, values: Floats) -> Ints:
        return values[self.trips].round().astype(np.int64)


def add_service(program: Program, problem: Problem, most_trips: Ints) -> Service:
    pool, weight, lines = problem.pool, problem.cost_weight, np.arange(len(problem.pool))
    alone = np.bincount(pool.route)[pool.route] == 1
    may_run, own_cost = most_trips > 0, weight * pool.fixed_cost * alone
    runs = program.add_variables(len(pool), lower=problem.kept, upper=may_run, cost=own_cost, integer=True)
    trips = program.add_variables(len(pool), upper=most_trips, cost=weight * pool.trip_cost, integer=True)
    program.add_rows(len(pool), (lines, trips, 1), (lines, runs, -most_trips), upper=0)
    program.add_rows(len(pool), (lines, trips, 1), (lines, runs, -1), lower=0)
    service = Service(runs, trips)
    for add_rule in (_allowed_frequencies, _link_limits, _stop_cover, _fleet, _hours):
        add_rule(program, problem, service)
    _budget(program, problem, service, _open_routes(program, problem, service, alone))
    return service


def bound_of(solution: Solution) -> float | None:
    return np.inf if solution.termination == Termination.INFEASIBLE else solution.bound


def term(matrix: sparse.sparray, variables: Ints) -> tuple[Ints, Ints, Floats]:
    """The product of a matrix and variables, as `Program.add_rows` takes it."""
    entries = sparse.coo_array(matrix)
    return entries.row, variables[entries.col], entries.data


def _open_routes(program: Program, problem: Problem, service: Service, alone: Flags) -> Ints:
    """The variable on which each route pays its fixed cost: that of its line, if it has only one."""
    pool, opened = problem.pool, np.empty(len(problem.pool.route_cost), np.int64)
    shared, rows = np.unique(pool.route[~alone]), np.arange(np.count_nonzero(~alone))
    opened[pool.route[alone]] = service.runs[alone]
    opened[shared] = program.add_variables(
        len(shared), upper=1, cost=problem.cost_weight * pool.route_cost[shared]
    )
    program.add_rows(
        len(rows), (rows, opened[pool.route[~alone]], 1), (rows, service.runs[~alone], -1), lower=0
    )
    return opened


def _allowed_frequencies(program: Program, problem: Problem, service: Service) -> None:
    if problem.rules.frequencies:
        count, lines = len(problem.pool), np.arange(len(problem.pool))
        picked = program.add_variables((len(problem.frequencies), count), upper=1, integer=True)
        for total, worth in ((service.runs, 1), (service.trips, problem.frequencies[:, None])):
            program.add_rows(count, (lines, picked, worth), (lines, total, -1), lower=0, upper=0)


def _link_limits(program: Program, problem: Problem, service: Service) -> None:
    links = problem.limited_links
    trips_over = term(problem.pool.passes[links], service.trips)
    program.add_rows(len(links), trips_over, lower=problem.min_trips[links], upper=problem.max_trips[links])


def _stop_cover(program: Program, problem: Problem, service: Service) -> None:
    lines_near = problem.covers.lines
    program.add_rows(lines_near.shape[0], term(lines_near, service.runs), lower=1)


def _fleet(program: Program, problem: Problem, service: Service) -> None:
    if problem.settings.fleet_limit:
        pool, lines = problem.pool, np.arange(len(problem.pool))
        vehicles = program.add_variables(len(pool), integer=True)
        needed = (lines, service.trips, -pool.vehicles_per_trip)
        program.add_rows(len(pool), (lines, vehicles, 1), needed, lower=0)
        program.add_row(vehicles, upper=problem.settings.fleet_limit)


def _hours(program: Program, problem: Problem, service: Service) -> None:
    if problem.settings.fleet.hours:
        program.add_row(service.trips, problem.pool.hours_per_trip, upper=problem.settings.fleet.hours)


def _budget(program: Program, problem: Problem, service: Service, opened: Ints) -> None:
    if problem.rules.max_cost:
        costs = np.append(problem.pool.route_cost, problem.pool.trip_cost)
        program.add_row(np.append(opened, service.trips), costs, upper=problem.rules.max_cost)


def excess(problem: Problem, trips: Ints) -> float:
    """By how much the rules are broken, roughly in trips."""
    pool, (most_vehicles, most_hours, most_cost) = problem.pool, problem.caps
    total = float(np.count_nonzero(problem.kept & (trips == 0)) + len(problem.covers.unmet(trips)))
    if len(problem.limited_links):
        over = pool.passes @ trips
        total += np.maximum(np.maximum(problem.min_trips - over, over - problem.max_trips), 0).sum()
    if most_vehicles < np.inf:
        total += max(pool.vehicles(trips) - most_vehicles, 0)
    for spent, cap in ((pool.hours, most_hours), (pool.cost, most_cost)):
        if cap < np.inf:
            total += max(1 - (cap + TOLERANCE) / max(spent(trips), TOLERANCE), 0) * trips.sum()
    return total
