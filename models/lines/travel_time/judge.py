"""A set of routes as a plan with all its measures."""

from collections.abc import Sequence

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.appraiser import Journeys
from transitplan.models.common.periodic.prices import COST, VEHICLES, Plan
from transitplan.models.lines.travel_time.itineraries import PlannedRoute
from transitplan.models.lines.travel_time.problem import Problem

# Of the passengers' time. A network of fewer routes is easier to learn, which the score does not see.
ROUTE_SHARE = 2e-4
# More passengers beyond the score's cap than at the start are a breach for each such share of all.
CAPPED_SHARE = 5e-4
HIGHEST_COST_WEIGHT = 1 - 1e-4


class Judge:
    def __init__(self, problem: Problem, start: Journeys) -> None:
        weight = min(problem.settings.lines.cost_weight or 0, HIGHEST_COST_WEIGHT)
        self.cost_price, self.route_price = weight / (1 - weight), ROUTE_SHARE * start.minutes
        self._problem, self._most_capped = problem, start.capped * (1 + 1e-9)

    def estimate(self, routes: Sequence[PlannedRoute], minutes: float, used: Array) -> Plan[PlannedRoute]:
        breaches, crowding = self._problem.rules.shortfall(routes)
        drawbacks = crowding + self.cost_price * used[COST] + self.route_price * len(routes)
        return Plan(tuple(routes), minutes, used, breaches, drawbacks)

    def plan(self, routes: Sequence[PlannedRoute], journeys: Journeys, vehicles: float) -> Plan[PlannedRoute]:
        used = sum((route.used for route in routes), np.zeros(3))
        used[VEHICLES] = vehicles
        used[COST] -= _shared_fixed_cost(routes)
        plan = self.estimate(routes, journeys.minutes, used)
        stranded = max(journeys.capped - self._most_capped, 0) / (
            CAPPED_SHARE * self._problem.travellers.count
        )
        return Plan(plan.routes, plan.minutes, used, plan.breaches + stranded, plan.drawbacks)


def _shared_fixed_cost(routes: Sequence[PlannedRoute]) -> float:
    """What the variants of a route need not pay again."""
    costs: dict[str, list[float]] = {}
    for route in routes:
        if name := route.itinerary.name:
            costs.setdefault(name.route_id, []).append(route.itinerary.fixed_cost)
    return sum(sum(variants) - max(variants) for variants in costs.values())
