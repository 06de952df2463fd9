"""A set of routes as a plan with all its measures."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.appraiser import Journeys
from transitplan.models.common.periodic.prices import COST, TOLERANCE, VEHICLES, Plan
from transitplan.models.lines.travel_time.itineraries import PlannedRoute, total_used
from transitplan.models.lines.travel_time.problem import Problem

# Of the passengers' time. A network of fewer routes is easier to learn, which the score does not see.
ROUTE_SHARE = 2e-4
HIGHEST_COST_WEIGHT = 1 - 1e-4
KEPT_LEAD = 0.995  # of today's travel time, which relief that may not end the overloads leaves unspent


class Judge:
    def __init__(self, problem: Problem, start: Journeys, kept_lead: float = KEPT_LEAD) -> None:
        weight = min(problem.settings.lines.cost_weight or 0, HIGHEST_COST_WEIGHT)
        self.cost_price, self.route_price = weight / (1 - weight), ROUTE_SHARE * start.minutes
        self._problem = problem
        self._most = self._tolerated = Journeys(
            start.minutes * max(kept_lead * problem.lead, 1),
            start.capped + TOLERANCE * problem.travellers.count,
        )

    def tolerating(self, journeys: Journeys) -> "Judge":
        """For a search that begins with these. Being unacceptable by up to as much is then only a breach."""
        lenient = copy(self)
        lenient._tolerated = Journeys(*map(max, self._tolerated, journeys))
        return lenient

    def estimate(self, routes: Sequence[PlannedRoute], minutes: float, used: Array) -> Plan[PlannedRoute]:
        breaches, crowding = self._problem.rules.shortfall(routes)
        drawbacks = crowding + self.cost_price * used[COST] + self.route_price * len(routes)
        return Plan(tuple(routes), minutes, used, breaches, drawbacks)

    def plan(self, routes: Sequence[PlannedRoute], journeys: Journeys, vehicles: float) -> Plan[PlannedRoute]:
        used = total_used(routes)
        used[VEHICLES] = vehicles
        used[COST] -= _shared_fixed_cost(routes)
        plan = self.estimate(routes, journeys.minutes, used)
        beyond = [
            (value - most) / (tolerated - most)
            for value, most, tolerated in zip(journeys, self._most, self._tolerated, strict=True)
            if most < value <= tolerated
        ]
        return replace(plan, breaches=plan.breaches + sum(beyond)) if beyond else plan

    def is_unacceptable(self, journeys: Journeys) -> bool:
        """Too slow, or with more passengers beyond the score's cap or without a journey than at the start."""
        return journeys.capped > self._tolerated.capped or journeys.minutes > self._tolerated.minutes


def _shared_fixed_cost(routes: Sequence[PlannedRoute]) -> float:
    """What the variants of a route need not pay again."""
    costs: dict[str, list[float]] = {}
    for route in routes:
        if name := route.itinerary.name:
            costs.setdefault(name.route_id, []).append(route.itinerary.fixed_cost)
    return sum(sum(variants) - max(variants) for variants in costs.values())
