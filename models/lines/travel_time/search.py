"""Annealing a plan's routes, frequencies and minutes of departure together."""

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.annealing import Annealing, Cooling
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.prices import Plan, Prices
from transitplan.models.lines.travel_time.itineraries import PlannedRoute
from transitplan.models.lines.travel_time.judge import Judge
from transitplan.models.lines.travel_time.moves import Mover
from transitplan.models.lines.travel_time.problem import Problem

# Temperatures, as shares of the passengers' time over the number of runs.
HOT, COLD = 0.008, 0.0005
# A small problem ends after this many moves times the square of its stops and runs.
MOVES = 8


def search(
    problem: Problem, most: Array, deadline: Deadline, heat: float = 1
) -> tuple[Plan[PlannedRoute], Prices]:
    """`most` has the limit on each of the means. Less `heat` keeps closer to the start."""
    settings, runs = problem.settings.search, [run for route in problem.start for run in route.runs]
    appraiser = Appraiser(problem.travellers)
    rides, journeys = appraiser.fit_rides(runs), appraiser.journeys(runs)
    judge, count = Judge(problem, journeys), max(len(runs), 2)
    start = judge.plan(problem.start, journeys, problem.garage.count(problem.start))
    prices, unit = Prices(most, start.objective, count), start.objective / count
    movers = [
        Mover(problem, judge, prices, Appraiser(problem.travellers, rides), random)
        for random in np.random.default_rng(settings.seed).spawn(settings.thread_count)
    ]
    places = len(problem.travellers.stop_ids) if len(problem.roads.ends) else len(problem.library) ** 0.5
    cooling = Cooling(max(heat * HOT, COLD) * unit, COLD * unit, int(MOVES * (places + count) ** 2))
    annealing = Annealing(start, prices, cooling, deadline)
    return annealing.run(movers), prices
