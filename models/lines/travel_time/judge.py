"""A set of routes as a plan with all its measures."""

from collections.abc import Sequence

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.appraiser import Journeys
from transitplan.models.common.periodic.prices import COST, TOLERANCE, VEHICLES, Plan
from transitplan.models.lines.travel_time.itineraries import PlannedRoute, total_used
from transitplan.models.lines.travel_time.problem import Problem

# Of the passengers' time. A network of fewer routes is easier to learn, which the score does not see.
ROUTE_SHARE = 2e-4
HIGHEST_COST_WEIGHT = 1 - 1e-4


class Judge:
    def __init__(self, problem: Problem, start: Journeys) -> None:
        weight = min(problem.settings.lines.cost_weight or 0, HIGHEST_COST_WEIGHT)
        self.cost_price, self.route_price = weight / (1 - weight), ROUTE_SHARE * start.minutes
        self._problem, self._most_capped = problem, start.capped + TOLERANCE * problem.travellers.count
        self._most_minutes = start.minutes * (1 + problem.time_to_spare)

    def estimate(self, routes: Sequence[PlannedRoute], minutes: float, used: Array) -> Plan[PlannedRoute]:
        breaches, crowding = self._problem.rules.shortfall(routes)
        drawbacks = crowding + self.cost_price * used[COST] + self.route_price * len(routes)
        return Plan(tuple(routes), minutes, used, breaches, drawbacks)

    def plan(self, routes: Sequence[PlannedRoute], journeys: Journeys, vehicles: float) -> Plan[PlannedRoute]:
        used = total_used(routes)
        used[VEHICLES] = vehicles
        used[COST] -= _shared_fixed_cost(routes)
        return self.estimate(routes, journeys.minutes, used)

    def is_unacceptable(self, journeys: Journeys) -> bool:
        """Too slow, or with more passengers beyond the score's cap or without a journey than at the start."""
        return journeys.capped > self._most_capped or journeys.minutes > self._most_minutes


def _shared_fixed_cost(routes: Sequence[PlannedRoute]) -> float:
    """What the variants of a route need not pay again."""
    costs: dict[str, list[float]] = {}
    for route in routes:
        if name := route.itinerary.name:
            costs.setdefault(name.route_id, []).append(route.itinerary.fixed_cost)
    return sum(sum(variants) - max(variants) for variants in costs.values())
