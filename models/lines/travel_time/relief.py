"""Ending an assigned plan's overloads outright: its routes stay, and each runs the trips that its load needs.

A price on the places that links lack cannot do this. It does not know which of a link's lines is full.
"""

from dataclasses import replace

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.appraiser import Appraiser, Journeys
from transitplan.models.lines.travel_time.coolings import Coolings
from transitplan.models.lines.travel_time.fitting import Fitter
from transitplan.models.lines.travel_time.judge import Judge
from transitplan.models.lines.travel_time.problem import Problem

KEPT_LEAD = 0.999  # of today's travel time, against the search's own errors


def relieving(
    problem: Problem, before: Journeys, most: Array, appraiser: Appraiser, deadline: Deadline
) -> Coolings | None:
    """A search among such plans. None if no route needs more trips, or the means and rules allow none."""
    bounds = {}
    for route in problem.start:
        fewest, most_trips = problem.must_run.get(route.itinerary, (1, int(problem.frequencies[-1])))
        bounds[route.itinerary] = (
            int(np.clip(problem.needed_trips.get(route.itinerary, 1), fewest, most_trips)),
            most_trips,
        )
    if all(bounds[route.itinerary][0] <= max(route.trips) for route in problem.start):
        return None
    relieved = replace(problem, must_run=bounds)
    fitter = Fitter(relieved, most, appraiser)
    routes = fitter.trimmed(list(map(relieved.at_nearest_frequency, problem.start)), deadline)
    if not fitter.is_within_means(routes) or problem.rules.shortfall(routes)[0]:
        return None
    journeys = appraiser.journeys([run for route in routes for run in route.runs])
    judge = Judge(relieved, before, KEPT_LEAD).tolerating(journeys)
    start = judge.plan(routes, journeys, problem.garage.count(routes))
    return Coolings(replace(relieved, start=routes), judge, start, most, appraiser.rides)
