"""Bringing a first plan within the means quickly, by dropping the trips that are worth least."""

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import TOLERANCE, VEHICLES
from transitplan.models.common.periodic.pricing import Market, expected_saving, find_helped
from transitplan.models.lines.travel_time.itineraries import PlannedRoute, total_used
from transitplan.models.lines.travel_time.problem import Problem

# The trips are valued again after this share of the means, or of the excess, has been given up.
SHARE_PER_ROUND, EXCESS_PER_ROUND = 0.04, 0.5


def trimmed(
    problem: Problem, most: Array, appraiser: Appraiser, deadline: Deadline
) -> tuple[PlannedRoute, ...]:
    """No route is withdrawn and no rule is broken, so the result may still be beyond the means."""
    routes = list(problem.start)
    while not deadline.interrupted:
        used = total_used(routes)
        used[VEHICLES] = problem.garage.count(routes)
        if (excess := (used / most).max() - 1) <= TOLERANCE:
            break
        scarce = int(np.argmax(used / most))
        enough = min(excess, max(SHARE_PER_ROUND, EXCESS_PER_ROUND * excess)) * most[scarce]
        if not _drop_trips(routes, problem, appraiser, scarce, enough):
            break
    return tuple(routes)


def _drop_trips(
    routes: list[PlannedRoute], problem: Problem, appraiser: Appraiser, means: int, enough: float
) -> bool:
    """From each route at most one frequency's worth. Returns whether any could be dropped."""
    leaner = {place: less for place, route in enumerate(routes) if (less := _less_often(route, problem))}
    freed = {place: routes[place].used[means] - less.used[means] for place, less in leaner.items()}
    if not (places := [place for place in leaner if freed[place] > 0]):
        return False
    market = appraiser.market([run for route in routes for run in route.runs])[1]
    breaches, total = problem.rules.shortfall(routes)[0], 0.0
    for place in sorted(places, key=lambda place: _loss(routes[place], leaner[place], market) / freed[place]):
        tried = [*routes[:place], leaner[place], *routes[place + 1 :]]
        if total < enough and problem.rules.shortfall(tried)[0] <= breaches:
            routes[place], total = leaner[place], total + freed[place]
    return total > 0


def _less_often(route: PlannedRoute, problem: Problem) -> PlannedRoute | None:
    allowed = problem.frequencies_of(route.itinerary)
    if not len(lower := allowed[allowed < max(route.trips)]):
        return None
    starts = [
        problem.garage.ticks.evenly(run.starts[0], min(len(run.starts), lower[-1])) for run in route.runs
    ]
    return PlannedRoute.of(route.itinerary, starts, problem.garage)


def _loss(route: PlannedRoute, leaner: PlannedRoute, market: Market) -> float:
    """From what one more trip would save, since waiting goes with one over the frequency."""
    runs = zip(route.runs, route.trips, leaner.trips, strict=True)
    return sum(
        expected_saving(market, find_helped(market, run.calls), 1) * (now + 1) * (now - then) / then
        for run, now, then in runs
    )
