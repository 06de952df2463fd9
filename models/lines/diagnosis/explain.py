"""When the search ends without a plan: what stands in the way."""

from copy import copy
from dataclasses import replace

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.cover.greedy import greedy_cover
from transitplan.models.lines.diagnosis.shortfall import (
    LESS_COVER,
    MORE_CAPACITY,
    MORE_LINES,
    name_links,
    name_stops,
    name_stranded,
)
from transitplan.models.lines.network import TOLERANCE
from transitplan.models.lines.pool.lines import Pool
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.routed.anneal import Annealer
from transitplan.models.lines.routed.router import Router
from transitplan.models.lines.search import search
from transitplan.schemas.errors import InfeasibleError, OutOfTimeError, TransitplanError

# Rounding up to whole vehicles wastes this much of one for each line.
WASTED_VEHICLES = 0.5


def no_plan(problem: Problem, deadline: Deadline, *, proven: bool) -> TransitplanError:
    if deadline.interrupted:
        return OutOfTimeError("The search was interrupted before it found a line plan.")
    cause = _caps(problem, deadline) or _closest_attempt(problem, deadline)
    if proven:
        return InfeasibleError(f"No line plan exists. {cause}")
    return OutOfTimeError(f"No line plan was found in time; a longer --time-limit may find one. {cause}")


def _caps(problem: Problem, deadline: Deadline) -> str | None:
    """Search again without the caps, for the least cost, the smallest fleet or the fewest hours."""
    settings, pool = problem.settings, problem.pool
    caps = {
        "lines.max_cost": problem.rules.max_cost,
        "lines.max_vehicles": problem.rules.max_vehicles,
        "fleet.vehicles": settings.fleet.vehicles,
        "fleet.hours": settings.fleet.hours,
    }
    if not any(caps.values()):
        return None
    uncapped = replace(problem.without_caps(), pool=_priced_by_cap(problem), cost_weight=1)
    plan = search(uncapped, deadline.within(deadline.remaining, quiet=True)).plan
    if plan is None:
        return None
    named = " or ".join(f"{key} ({cap:,g})" for key, cap in caps.items() if cap)
    hours = f", runs {np.ceil(pool.hours(plan.trips) * 100) / 100:,.2f} hours" if settings.fleet.hours else ""
    return (
        f"The leanest plan found needs {pool.vehicles(plan.trips):,.0f} vehicles{hours} and costs "
        f"{pool.cost(plan.trips):,.2f}. Raise {named}."
    )


def _priced_by_cap(problem: Problem) -> Pool:
    pool, by_fleet = copy(problem.pool), bool(problem.settings.fleet_limit)
    if not problem.rules.max_cost:
        pool.route = np.arange(len(pool))
        pool.route_cost = pool.fixed_cost = np.full(len(pool), WASTED_VEHICLES * by_fleet)
        pool.trip_cost = pool.vehicles_per_trip if by_fleet else pool.hours_per_trip
    return pool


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
    if len(unmet := problem.covers.unmet(trips)):
        return f"The closest attempt has no line near {name_stops(problem, unmet)}. {LESS_COVER}"
    return "Relax the rules under `lines`."
