"""Annealing a plan's routes, frequencies and minutes of departure together."""

import time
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
# A cooling freezes into one pattern of frequencies, and a longer one into no better. So one has this many
# moves times the square of the runs, and another follows if half of its time is left.
COOLING_MOVES, FEWEST_COOLING_MOVES, LEAST_COOLING_SHARE = 4, 800, 0.5
# Every second cooling goes on from the best plan, with this share of the heat.
MILD_HEAT = 0.5
# With fewer, the threads' changes get in each other's way.
RUNS_PER_THREAD = 20
FILLING_SHARE = 0.5  # of the time, at most
# With less than this share of the first plan's means, journeys may lengthen beyond the score's cap.
LEAN_SHARE = 0.8


class Outcome(NamedTuple):
    best: Plan[PlannedRoute]
    is_within_means: bool
    start_competes: bool  # it is allowed too, and only travel time speaks for the best plan
    moves: int


class Effort(NamedTuple):
    most: Array
    runs: int
    rides: int
    heat: float


def search(problem: Problem, most: Array, deadline: Deadline, heat: float = 1) -> Outcome:
    """`most` has the limit on each of the means. Less `heat` keeps closer to the start."""
    runs = [run for route in problem.start for run in route.runs]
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
    prices = Prices(most, start.objective, count)
    best, moves = _cooled(problem, judge, start, Effort(most, count, rides, heat), deadline)
    breaches, crowding = problem.rules.shortfall(problem.start)
    is_start_allowed = was_within_means and not prices.excess(start) and not breaches
    is_only_faster = not judge.cost_price and crowding <= problem.rules.shortfall(best.routes)[1]
    start_competes = is_start_allowed and is_only_faster and best.routes != problem.start
    return Outcome(best, not prices.excess(best), start_competes, moves)


def _cooled(
    problem: Problem, judge: Judge, start: Plan[PlannedRoute], effort: Effort, deadline: Deadline
) -> tuple[Plan[PlannedRoute], int]:
    """The best plan of one or more coolings, and the moves that they made."""
    settings, (most, count, rides, heat) = problem.settings.search, effort
    threads = min(settings.thread_count, 1 + count // RUNS_PER_THREAD)
    appraisers = [Appraiser(problem.travellers, rides) for _ in range(threads)]
    places = len(problem.travellers.stop_ids) if len(problem.roads.ends) else len(problem.library) ** 0.5
    most_moves, unit = max(int(MOVES * (places + count) ** 2), FEWEST_MOVES), start.objective / count
    per_cooling = min(max(COOLING_MOVES * count**2, FEWEST_COOLING_MOVES), most_moves)
    random, best, moves = np.random.default_rng(settings.seed), start, 0
    for number in range(most_moves // per_cooling):
        first, hot = (best, MILD_HEAT * heat * HOT) if number % 2 else (start, heat * HOT)
        prices, began = Prices(most, start.objective, count), time.monotonic()
        cooling = Cooling(max(hot, COLD) * unit, COLD * unit, per_cooling)
        annealing = Annealing(first, prices, cooling, deadline.within(deadline.remaining, quiet=number > 0))
        streams = zip(appraisers, random.spawn(threads), strict=True)
        found = annealing.run([Mover(problem, judge, prices, *stream) for stream in streams])
        best, moves = min(best, found, key=prices.rank), moves + annealing.moves
        if number and best is found and prices.allows(best):
            deadline.report(best.minutes)
        if deadline.remaining < LEAST_COOLING_SHARE * (time.monotonic() - began) or deadline():
            break
    return best, moves
