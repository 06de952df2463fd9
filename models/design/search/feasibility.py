"""A first plan, or the reason why there is none."""

import math

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.design.exact.programme import least_cost
from transitplan.models.design.inputs.encode import shortest_paths, step_costs
from transitplan.models.design.problem import Plan, Problem
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.design import LineEnds

RELAX = "Add candidate links, or relax the rules on spacing, stops or lines."


def cheapest_lines(problem: Problem, settings: Settings) -> Plan:
    """Each line's cheapest path by itself. Together they may still break the limits."""
    plan = []
    for line, (line_id, ends) in enumerate(settings.design.line_ends.items()):
        if not (path := _cheapest_path(problem, line)):
            raise InfeasibleError(f"Line {line_id} has no usable two-way links {_between(ends)}. {RELAX}")
        plan.append(path)
    return plan


def affordable_plan(
    problem: Problem, stop_ids: list[str], settings: Settings, deadline: Deadline
) -> Plan | None:
    """For when the search has found no plan within the rules. None if that stays undecided."""
    bound, plan = least_cost(problem, settings.search, deadline.within(deadline.remaining / 2, quiet=True))
    if bound == math.inf:
        raise InfeasibleError(f"At no budget can the lines {_joint_rules(problem, stop_ids)}. {RELAX}")
    cost = _cost(problem, plan) if plan else math.inf
    if plan and cost <= problem.limits.budget:
        return plan
    if bound <= problem.limits.budget:
        return None
    budget = _amount(settings.design.budget or 0)
    shortfall = f"design.budget is {budget}, too little for the lines as required."
    if math.isclose(cost, bound, rel_tol=1e-6):
        raise InfeasibleError(f"{shortfall} The least budget that would do is {_amount(cost)}.")
    enough = f" A budget of {_amount(cost)} would do." if plan else ""
    raise InfeasibleError(f"{shortfall} They need at least {_amount(bound)}.{enough}")


def _cheapest_path(problem: Problem, line: int) -> list[int]:
    track, count = problem.track, problem.stop_count
    steps = step_costs(track.edge, problem.limits)
    starts = np.flatnonzero(track.may_start[line])
    # Each start gets a node of its own, because other paths may not be allowed to pass through it.
    lengths = np.full((count + len(starts),) * 2, np.inf)
    lengths[:count, :count] = np.where(track.may_pass[line, :, None], steps, np.inf)
    lengths[count:, :count] = steps[starts] + problem.limits.stop_cost[starts, None]
    costs, previous = shortest_paths(lengths)
    may_end = track.may_end[line] & (np.arange(count) != starts[:, None])
    costs = np.where(may_end, costs[count:, :count], np.inf)
    if np.isinf(costs).all():
        return []
    start, end = np.unravel_index(costs.argmin(), costs.shape)
    path = [int(end)]
    while (before := previous[count + start, path[0]]) < count and before != starts[start]:
        path.insert(0, int(before))
    return [int(starts[start]), *path]


def _cost(problem: Problem, plan: Plan) -> float:
    edges = np.unique(np.concatenate([problem.track.edge[path[:-1], path[1:]] for path in plan]))
    stops = np.unique(np.concatenate(plan))
    return float(problem.limits.edge_cost[edges].sum() + problem.limits.stop_cost[stops].sum())


def _joint_rules(problem: Problem, stop_ids: list[str]) -> str:
    """Each line is possible by itself, so these are at fault."""
    rules = []
    if required := [stop_ids[index] for index in np.flatnonzero(problem.limits.required)]:
        rules.append(f"serve all of design.required_stops ({', '.join(required)})")
    if not problem.limits.share_edges:
        rules.append("keep off each other's links (design.share_links)")
    return " and ".join(rules)


def _between(ends: LineEnds) -> str:
    start, end = (" or ".join(stops) or "any stop" for stops in (ends.from_stops, ends.to_stops))
    return f"from {start} to {end}"


def _amount(money: float) -> str:
    """Rounded up, so that a budget copied from a message is enough."""
    return f"{math.ceil(money * 1000 - 1e-6) / 1000:,.3f}".rstrip("0").rstrip(".")
