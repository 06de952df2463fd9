"""Annealing a plan's routes, frequencies and minutes of departure together."""

from dataclasses import replace
from typing import NamedTuple

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import Plan
from transitplan.models.lines.travel_time.coolings import Coolings
from transitplan.models.lines.travel_time.fitting import Fitter
from transitplan.models.lines.travel_time.itineraries import PlannedRoute, total_used
from transitplan.models.lines.travel_time.judge import Judge
from transitplan.models.lines.travel_time.problem import Problem
from transitplan.models.lines.travel_time.relief import relieving

FILLING_SHARE, RELIEF_SHARE = 0.5, 0.7  # of the time, at most
# With less than this share of the first plan's means, journeys may lengthen beyond the score's cap.
LEAN_SHARE = 0.8


class Outcome(NamedTuple):
    best: Plan[PlannedRoute]
    is_within_means: bool
    start_competes: bool  # it is allowed too, and only travel time speaks for the best plan
    moves: int


def search(problem: Problem, most: Array, deadline: Deadline, heat: float = 1) -> Outcome:
    """`most` has the limit on each of the means. Less `heat` keeps closer to the start."""
    runs = [run for route in problem.start for run in route.runs]
    if (most < LEAN_SHARE * total_used(problem.start)).any():
        problem = replace(problem, travellers=problem.travellers.without_cap())
    appraiser = Appraiser(problem.travellers)
    rides, fitter = appraiser.fit_rides(runs), Fitter(problem, most, appraiser)
    routes = fitter.trimmed(problem.start, deadline)
    was_within_means = routes == problem.start
    routes = fitter.filled(routes, deadline.within(FILLING_SHARE * deadline.remaining))
    journeys = appraiser.journeys([run for route in routes for run in route.runs])
    if relief := relieving(problem, journeys, most, appraiser, deadline):
        relief.run(deadline.within(RELIEF_SHARE * deadline.remaining), heat)
        if relief.prices().allows(relief.best):
            return Outcome(relief.best, is_within_means=True, start_competes=False, moves=relief.moves)
    judge = Judge(problem, journeys)
    start = judge.plan(routes, journeys, problem.garage.count(routes))
    coolings = Coolings(problem, judge, start, most, rides)
    coolings.run(deadline, heat)
    best, prices = coolings.best, coolings.prices()
    breaches, crowding = problem.rules.shortfall(problem.start)
    is_start_allowed = was_within_means and not prices.excess(start) and not breaches
    is_only_faster = not judge.cost_price and crowding <= problem.rules.shortfall(best.routes)[1]
    start_competes = is_start_allowed and is_only_faster and best.routes != problem.start
    return Outcome(best, not prices.excess(best), start_competes, coolings.moves)
