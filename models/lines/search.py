"""Which searches run for which model and network, and for how long."""

from dataclasses import replace

import numpy as np

from transitplan.models.lines.anneal import Annealer
from transitplan.models.lines.cover import cheapest_cover, greedy_cover
from transitplan.models.lines.exact import is_small, solve_exactly
from transitplan.models.lines.problem import Outcome, Problem
from transitplan.models.lines.router import Router
from transitplan.models.stop import Stop


def weighted(problem: Problem) -> Problem:
    """By default, the cost of a quick cover of the loads weighs as much as all passengers transferring."""
    if problem.rules.model != "transfers":
        return problem
    weight = problem.rules.cost_weight
    if weight is None:
        cost = problem.pool.cost(greedy_cover(problem, problem.loads, np.zeros(len(problem.pool), np.int64)))
        passengers = problem.demand.passengers.sum()
        weight = float(passengers / (passengers + cost)) if cost and passengers else 0.5
    return replace(problem, cost_weight=weight)


def search(problem: Problem, stop: Stop) -> Outcome:
    if problem.rules.model == "cost":
        return cheapest_cover(problem, problem.loads_to_cover, stop)
    return _search_network(problem, Router(problem), stop)


def _search_network(problem: Problem, router: Router, stop: Stop) -> Outcome:
    cover = cheapest_cover(
        problem, problem.loads, stop.within(stop.remaining / 10, quiet=True), gap=0.02
    ).plan
    start = (
        cover.trips if cover else greedy_cover(problem, problem.loads, problem.kept * problem.frequencies[0])
    )
    small = is_small(problem)
    plan = Annealer(problem, router, start, stop).run(stop.within(stop.remaining * (0.6 if small else 1)))
    return Outcome(plan).joined(solve_exactly(problem, router, plan, stop)) if small else Outcome(plan)
