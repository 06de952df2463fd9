"""When the search ends without a plan: what stands in the way."""

from copy import copy
from dataclasses import replace

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.cover.greedy import greedy_cover
from transitplan.models.lines.diagnosis.shortfall import MORE_CAPACITY, MORE_LINES, name_links, name_stranded
from transitplan.models.lines.network import TOLERANCE
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.routed.anneal import Annealer
from transitplan.models.lines.routed.router import Router
from transitplan.models.lines.search import search
from transitplan.schemas.errors import InfeasibleError, OutOfTimeError, TransitplanError


def no_plan(problem: Problem, deadline: Deadline, *, proven: bool) -> TransitplanError:
    if deadline.interrupted:
        return OutOfTimeError("The search was interrupted before it found a line plan.")
    cause = _caps(problem, deadline) or _closest_attempt(problem, deadline)
    if proven:
        return InfeasibleError(f"No line plan exists. {cause}")
    return OutOfTimeError(f"No line plan was found in time; a longer --time-limit may find one. {cause}")


def _caps(problem: Problem, deadline: Deadline) -> str | None:
    """Search again without the caps, for the smallest fleet or the least cost."""
    rules, pool = problem.rules, copy(problem.pool)
    if not (rules.max_vehicles or rules.max_cost):
        return None
    if not rules.max_cost:
        # Rounding up to whole vehicles wastes half of one for each line.
        pool.fixed_cost, pool.trip_cost = np.full(len(pool), 0.5), pool.vehicles_per_trip
    uncapped = problem.with_rules(max_vehicles=None, max_cost=None)
    plan = search(
        replace(uncapped, pool=pool, cost_weight=1), deadline.within(deadline.remaining, quiet=True)
    ).plan
    if plan is None:
        return None
    caps = [f"lines.{key} ({cap:,g})" for key in ("max_cost", "max_vehicles") if (cap := getattr(rules, key))]
    return (
        f"The leanest plan found needs {problem.pool.vehicles(plan.trips):,.0f} vehicles and costs "
        f"{problem.pool.cost(plan.trips):,.2f}. Raise {' or '.join(caps)}."
    )


def _closest_attempt(problem: Problem, deadline: Deadline) -> str:
    pool, loads = problem.pool, problem.loads_to_cover
    trips = greedy_cover(problem, loads, problem.least_trips)
    if (lacking := loads - pool.places(trips)).max(initial=0) > TOLERANCE:
        return (
            f"The closest attempt leaves demand on {name_links(problem, lacking, 'places')}. {MORE_CAPACITY}"
        )
    if problem.rules.model != "cost":
        attempt = Annealer(Router(problem), trips, deadline).best
        if attempt.stranded.any():
            return f"In the closest attempt, {name_stranded(problem, attempt.stranded)}"
        trips = attempt.trips
    over = pool.passes @ trips
    if (lacking := np.maximum(problem.min_trips - over, over - problem.max_trips)).max(initial=0) > 0:
        links = name_links(problem, lacking, "trips")
        return f"The closest attempt breaks the limits on trips of {links}. {MORE_LINES}"
    return "Relax the rules under `lines`."
