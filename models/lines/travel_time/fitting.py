"""Fitting a first plan to the means quickly: it drops the trips worth least, or adds those worth most.

No route comes or goes and no rule is broken, so the result may still be far from the limits.
"""

from collections.abc import Sequence

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import TOLERANCE, VEHICLES
from transitplan.models.common.periodic.pricing import Market, expected_saving, find_helped
from transitplan.models.lines.travel_time.itineraries import PlannedRoute, total_used
from transitplan.models.lines.travel_time.problem import Problem

# The trips are valued again once this share of the means, or of the way to the limit, has been covered.
SHARE_PER_ROUND, WAY_PER_ROUND = 0.04, 0.5
# What is left below this is for the search to spend.
SPARE_SHARE = 0.03
FEWER, MORE = -1, 1


class Fitter:
    def __init__(self, problem: Problem, most: Array, appraiser: Appraiser) -> None:
        self._problem, self._most, self._appraiser = problem, most, appraiser

    def trimmed(self, routes: Sequence[PlannedRoute], deadline: Deadline) -> tuple[PlannedRoute, ...]:
        """It goes on past the time limit, since a plan beyond the means would be none."""
        while not deadline.interrupted and (loads := self._loads(routes)).max() > 1 + TOLERANCE:
            excess = loads.max() - 1
            share = min(excess, max(SHARE_PER_ROUND, WAY_PER_ROUND * excess))
            if (leaner := self._stepped(routes, FEWER, int(loads.argmax()), share)) is None:
                break
            routes = leaner
        return tuple(routes)

    def filled(self, routes: Sequence[PlannedRoute], deadline: Deadline) -> tuple[PlannedRoute, ...]:
        """Not where cost counts too, since the means then need not be spent."""
        spends = not self._problem.settings.lines.cost_weight
        while spends and not deadline() and 0 < (loads := self._loads(routes)).max() < 1 - SPARE_SHARE:
            share = WAY_PER_ROUND * min(1 - loads.max(), loads.max())
            fuller = self._stepped(routes, MORE, int(loads.argmax()), share)
            if fuller is None or self._loads(fuller).max() > 1:
                break
            routes = fuller
        return tuple(routes)

    def is_within_means(self, routes: Sequence[PlannedRoute]) -> bool:
        return bool(self._loads(routes).max() <= 1 + TOLERANCE)

    def _loads(self, routes: Sequence[PlannedRoute]) -> Array:
        used = total_used(routes)
        used[VEHICLES] = self._problem.garage.count(routes)
        return used / self._most

    def _stepped(
        self, given: Sequence[PlannedRoute], step: int, means: int, share: float
    ) -> list[PlannedRoute] | None:
        """Routes go to their next frequency, best first, until that share of the means is moved."""
        routes, rules = list(given), self._problem.rules
        others = {place: other for place, route in enumerate(routes) if (other := self._next(route, step))}
        moved = {
            place: step * (other.used[means] - routes[place].used[means]) for place, other in others.items()
        }
        if not (places := [place for place in others if moved[place] > 0]):
            return None
        market = self._appraiser.market([run for route in routes for run in route.runs])[1]
        places.sort(key=lambda place: -_gain(routes[place], others[place], market) / moved[place])
        breaches, total = rules.shortfall(routes)[0], 0.0
        for place in places:
            tried = [*routes[:place], others[place], *routes[place + 1 :]]
            if total < share * self._most[means] and rules.shortfall(tried)[0] <= breaches:
                routes, total = tried, total + moved[place]
        return routes if total else None

    def _next(self, route: PlannedRoute, step: int) -> PlannedRoute | None:
        allowed, garage = self._problem.frequencies_of(route.itinerary)[::step], self._problem.garage
        if not len(beyond := allowed[step * allowed > step * max(route.trips)]):
            return None
        trips = [beyond[0] if step == MORE else min(now, beyond[0]) for now in route.trips]
        starts = [
            garage.ticks.evenly(run.starts[0], count) for run, count in zip(route.runs, trips, strict=True)
        ]
        return PlannedRoute.of(route.itinerary, starts, garage)


def _gain(route: PlannedRoute, other: PlannedRoute, market: Market) -> float:
    """From what one more trip would save, since waiting goes with one over the frequency."""
    return sum(
        expected_saving(market, find_helped(market, run.calls), 1) * (now + 1) * (then - now) / then
        for run, now, then in zip(route.runs, route.trips, other.trips, strict=True)
    )
