"""Annealing a plan's routes, frequencies and minutes of departure together."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.annealing import Annealing, Cooling
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import Plan, Prices
from transitplan.models.lines.travel_time.fitting import Fitter
from transitplan.models.lines.travel_time.itineraries import PlannedRoute, total_used
from transitplan.models.lines.travel_time.judge import Judge
from transitplan.models.lines.travel_time.moves import Mover
from transitplan.models.lines.travel_time.problem import Problem

# Temperatures, as shares of the passengers' time over the number of runs.
HOT, COLD = 0.022, 0.002
# A small problem ends after this many moves times the square of its stops and runs.
MOVES, FEWEST_MOVES = 8, 100
FILLING_SHARE = 0.5  # of the time, at most
# With less than this share of the first plan's means, journeys may lengthen beyond the score's cap.
LEAN_SHARE = 0.8


class Outcome(NamedTuple):
    best: Plan[PlannedRoute]
    is_within_means: bool
    start_competes: bool  # it is allowed too, and only travel time speaks for the best plan
    moves: int


def search(problem: Problem, most: Array, deadline: Deadline, heat: float = 1) -> Outcome:
    """`most` has the limit on each of the means. Less `heat` keeps closer to the start."""
    settings, runs = problem.settings.search, [run for route in problem.start for run in route.runs]
    if (most < LEAN_SHARE * total_used(problem.start)).any():
        problem = replace(problem, travellers=problem.travellers.without_cap())
    appraiser, count = Appraiser(problem.travellers), max(len(runs), 2)
    rides, fitter = appraiser.fit_rides(runs), Fitter(problem, most, appraiser)
    routes = fitter.trimmed(problem.start, deadline)
    was_within_means = routes == problem.start
    if not problem.settings.lines.cost_weight:
        routes = fitter.filled(routes, deadline.within(FILLING_SHARE * deadline.remaining))
    journeys = appraiser.journeys([run for route in routes for run in route.runs])
    judge = Judge(problem, journeys)
    start = judge.plan(routes, journeys, problem.garage.count(routes))
    prices, unit = Prices(most, start.objective, count), start.objective / count
    movers = [
        Mover(problem, judge, prices, Appraiser(problem.travellers, rides), random)
        for random in np.random.default_rng(settings.seed).spawn(settings.thread_count)
    ]
    places = len(problem.travellers.stop_ids) if len(problem.roads.ends) else len(problem.library) ** 0.5
    cooling = Cooling(
        max(heat * HOT, COLD) * unit, COLD * unit, max(int(MOVES * (places + count) ** 2), FEWEST_MOVES)
    )
    annealing = Annealing(start, prices, cooling, deadline)
    best = annealing.run(movers)
    breaches, crowding = problem.rules.shortfall(problem.start)
    is_start_allowed = was_within_means and not prices.excess(start) and not breaches
    is_only_faster = not judge.cost_price and crowding <= problem.rules.shortfall(best.routes)[1]
    start_competes = is_start_allowed and is_only_faster and best.routes != problem.start
    return Outcome(best, not prices.excess(best), start_competes, annealing.moves)
