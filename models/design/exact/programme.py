"""Bounds and proofs from the programme."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from transitplan.models import solver
from transitplan.models.common.deadline import Deadline
from transitplan.models.design.exact.capture_model import Capture
from transitplan.models.design.exact.line_model import LineModel
from transitplan.models.design.problem import Flags, Floats, Plan, Problem
from transitplan.schemas.settings.general import SearchSettings

# Sized so that the relaxation is solved well within the time.
FLOW_ARCS_PER_SECOND, MOST_FLOW_ARCS = 600, 20_000
MOST_STOPS = 500
CUT_ROUNDS = 20


class BoundAndPlan(NamedTuple):
    """The plan, if any, may be worth less than the programme took it for. The bound holds regardless."""

    bound: float
    plan: Plan | None


def best_value(problem: Problem, start: Plan, search: SearchSettings, deadline: Deadline) -> BoundAndPlan:
    """An upper bound on the objective."""
    if problem.goal.counts_trips:
        return _most_trips(problem, start, search, deadline)
    population, served = problem.goal.population, problem.goal.served
    bound, plan = _maximise(partial(_within_budget, problem, population * ~served), start, search, deadline)
    return BoundAndPlan(float(min(population[served].sum() + bound, population.sum())), plan)


def least_cost(problem: Problem, search: SearchSettings, deadline: Deadline) -> BoundAndPlan:
    """A lower bound on the budget that the rules need: infinite if none would do."""
    build = partial(LineModel, problem, -problem.limits.stop_cost, -problem.limits.edge_cost)
    bound, plan = _maximise(build, None, search, deadline)
    return BoundAndPlan(max(-bound, 0.0), plan)


def _most_trips(problem: Problem, start: Plan, search: SearchSettings, deadline: Deadline) -> BoundAndPlan:
    capture = Capture(problem)
    certain = float(problem.goal.passengers[capture.certain].sum())
    if deadline() or problem.stop_count > MOST_STOPS:
        return BoundAndPlan(certain + capture.ceiling(), None)
    capture.route_largest(int(min(FLOW_ARCS_PER_SECOND * deadline.remaining, MOST_FLOW_ARCS)))

    def build(integer: bool) -> LineModel:
        model = _within_budget(problem, np.zeros(problem.stop_count), integer)
        capture.add_to(model)
        return model

    if capture.unrouted.any():
        # Branching could prove nothing, so the time is better spent on annealing.
        bound, plan = _relax(build(False), search, deadline)[0], None
    else:
        bound, plan = _maximise(build, start, search, deadline)
    return BoundAndPlan(certain + min(bound, capture.ceiling()), plan)


def _within_budget(problem: Problem, stop_gain: Floats, integer: bool) -> LineModel:
    model = LineModel(problem, stop_gain, np.zeros_like(problem.limits.edge_cost), integer)
    model.keep_budget()
    return model


def _maximise(
    build: Callable[[bool], LineModel], start: Plan | None, search: SearchSettings, deadline: Deadline
) -> BoundAndPlan:
    bound, cycles = _relax(build(False), search, deadline.within(deadline.remaining / 2))
    if deadline() or bound == -math.inf:
        return BoundAndPlan(bound, None)
    model = build(True)
    while True:
        model.forbid_cycles(cycles)
        solution = solver.solve(
            model.program, search, deadline, start=model.values_of(start) if start else None
        )
        bound = min(bound, _bound_of(solution))
        if solution.values is None:
            return BoundAndPlan(bound, None)
        if not (cycles := model.cycles(solution.values)):
            return BoundAndPlan(bound, model.plan_of(solution.values))


def _relax(model: LineModel, search: SearchSettings, deadline: Deadline) -> tuple[float, list[Flags]]:
    """Cycles are cheaper to find in the linear relaxation than by restarting the whole search."""
    bound, all_cycles = math.inf, []
    for _ in range(CUT_ROUNDS):
        solution = solver.solve(model.program, search, deadline)
        bound = min(bound, _bound_of(solution))
        if solution.values is None or deadline() or not (cycles := model.cycles(solution.values)):
            break
        model.forbid_cycles(cycles)
        all_cycles += cycles
    return bound, all_cycles


def _bound_of(solution: solver.Solution) -> float:
    if solution.termination == solver.Termination.INFEASIBLE:
        return -math.inf
    return math.inf if solution.bound is None else solution.bound
