"""Covering fixed link loads with lines and trips."""

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.cover.greedy import carries, first_cover
from transitplan.models.lines.cover.search import CoverSearch, Rows, rounds
from transitplan.models.lines.network import TOLERANCE, Ints, whole_units
from transitplan.models.lines.plan import Plan
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.rules import Service, excess, term
from transitplan.models.solver import Program
from transitplan.models.solver.program import Floats


def quick_cover(problem: Problem, loads: Floats, deadline: Deadline) -> Plan | None:
    """Anneal in ever longer rounds, until time is up or they no longer help."""
    search, rows = CoverSearch(problem), cover_rows(problem, loads)
    trips, best = first_cover(problem, loads), None
    if not excess(problem, trips) and carries(problem, trips, loads):
        best = Plan(trips, problem.objective(trips, 0))
    for steps in rounds(len(trips), deadline, lambda: best):  # noqa: B023
        found = search.cool(rows, best.trips if best else trips, steps, deadline)
        if found is not None and (best is None or problem.objective(found, 0) < best.objective - TOLERANCE):
            best = Plan(found, problem.objective(found, 0))
            deadline.report(best.objective)
    return best


def useful_trips(problem: Problem) -> Ints:
    """Where routes are fixed, no line needs more trips than would carry all the load of its busiest link."""
    pool, fixed_routes = problem.pool, problem.on_corridor or problem.rules.model == "cost"
    load, least = (
        np.append(values, 0)[pool.calls.link] for values in (problem.loads_to_cover, problem.min_trips)
    )
    if not fixed_routes:
        load = np.full(len(load), problem.demand.passengers.sum())
    needed = (problem.kept | (problem.covers.lines.sum(axis=0) > 0)).astype(float)
    np.maximum.at(needed, pool.calls.line, np.maximum(load / pool.capacity[pool.calls.line], least))
    return problem.allowed_trips(needed)


def needed_trips(problem: Problem, loads: Floats) -> Floats:
    """On each link, with the largest vehicles."""
    return np.maximum(whole_units(loads / problem.pool.capacity.max()), problem.min_trips)


def cover_rows(problem: Problem, loads: Floats) -> Rows:
    """What the loads ask, and a line near each stop that these would not bring one to."""
    lines_near = problem.covers.beyond(needed_trips(problem, loads) > 0)
    return _load_rows(problem, loads).plus(Rows(lines_near, np.ones(lines_near.shape[0])))


def _load_rows(problem: Problem, loads: Floats) -> Rows:
    """Enough whole trips on every link and, where vehicles differ, enough places."""
    passes, largest = problem.pool.passes, problem.pool.capacity.max()
    trips, size = Rows(passes, needed_trips(problem, loads)), problem.pool.capacity / largest
    return trips if np.all(size == 1) else trips.plus(Rows(passes * size, loads / largest))


def add_cover(program: Program, problem: Problem, service: Service, loads: Floats) -> None:
    """The rows for whole lines follow from those for trips, but tighten the relaxation."""
    lines = Rows(problem.pool.passes, np.ceil(needed_trips(problem, loads) / problem.frequencies[-1]))
    for rows, variables in ((_load_rows(problem, loads), service.trips), (lines, service.runs)):
        matrix, needed = rows.distinct()
        program.add_rows(len(needed), term(matrix, variables), lower=needed)
