"""Which searches run for which model and network, and for how long."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from transitplan.models.lines.anneal import Annealer
from transitplan.models.lines.corridor_cuts import Corridor, Cuts
from transitplan.models.lines.corridor_search import CorridorSearch
from transitplan.models.lines.cover import greedy_cover, quick_cover
from transitplan.models.lines.exact import is_small, solve_exactly
from transitplan.models.lines.master import Master, NetworkMaster
from transitplan.models.lines.problem import Outcome, Plan, Problem
from transitplan.models.lines.router import Router
from transitplan.models.lines.shortfall import unavoidable_loads
from transitplan.models.stop import Stop

MOST_RIDES_TO_BOUND = 300_000


def weighted(problem: Problem) -> Problem:
    """By default, the cost of a quick cover of the loads weighs as much as all passengers transferring."""
    if problem.rules.model != "transfers" or not len(problem.pool):
        return problem
    weight = problem.rules.cost_weight
    if weight is None:
        cost = problem.pool.cost(greedy_cover(problem, problem.loads, np.zeros(len(problem.pool), np.int64)))
        passengers = problem.demand.passengers.sum()
        weight = float(passengers / (passengers + cost)) if cost and passengers else 0.5
    return replace(problem, cost_weight=weight)


def search(problem: Problem, stop: Stop) -> Outcome:
    if not len(problem.pool):
        return Outcome(Plan(problem.least_trips, 0), 0)
    if problem.rules.model == "cost":
        return _search_cover(problem, stop)
    return _search_corridor(problem, stop) if problem.on_corridor else _search_network(problem, stop)


def _search_cover(problem: Problem, stop: Stop) -> Outcome:
    loads = problem.loads_to_cover
    plan = quick_cover(problem, loads, _share(stop, 0.6))
    master = Master(problem, loads)
    outcome = Outcome(plan, master.tighten(_share(stop, 0.5)))
    if outcome.settled:
        return outcome
    trips, bound = master.solve(plan, stop)
    return outcome.joined(Outcome(None if trips is None else Plan(trips, problem.pool.cost(trips)), bound))


def _search_corridor(problem: Problem, stop: Stop) -> Outcome:
    """`transfers` begins with the very search of `direct`, so that it ends no worse."""
    start = greedy_cover(problem, problem.loads, problem.least_trips)
    strict = problem.with_rules(model="direct")
    direct = CorridorSearch(Cuts(Corridor(problem)), Annealer(strict, Router(strict), start, stop).plan())
    outcome = direct.improve(start, _share(stop, 0.5), with_transfers=False)
    jobs = [CorridorSearch(direct.cuts.copy(), outcome.plan).prove]
    if problem.max_rides > 1:
        jobs.insert(0, partial(direct.improve, start, with_transfers=True))
    outcome = reduce(Outcome.joined, _side_by_side(jobs, problem, stop), outcome)
    if outcome.settled or stop() or not is_small(problem):
        return outcome
    return outcome.joined(solve_exactly(problem, direct.router, outcome.plan, stop))


def _search_network(problem: Problem, stop: Stop) -> Outcome:
    cover = quick_cover(problem, problem.loads, stop.within(stop.remaining / 10, quiet=True))
    start = cover.trips if cover else greedy_cover(problem, problem.loads, problem.least_trips)
    router, bound = Router(problem), None if is_small(problem) else _network_bound(problem, _share(stop, 0.2))
    outcome = Outcome(
        Annealer(problem, router, start, stop).run(_share(stop, 0.6 if is_small(problem) else 1)), bound
    )
    return (
        outcome.joined(solve_exactly(problem, router, outcome.plan, stop)) if is_small(problem) else outcome
    )


def _network_bound(problem: Problem, stop: Stop) -> float | None:
    if len(problem.network.walks.tail) or len(problem.rides.pair) > MOST_RIDES_TO_BOUND:
        return None
    return NetworkMaster(problem, unavoidable_loads(problem, _share(stop, 0.4))).tighten(stop)


def _side_by_side(jobs: list[Callable[[Stop], Outcome]], problem: Problem, stop: Stop) -> list[Outcome]:
    """In threads where the settings allow them, else in turns."""
    if problem.settings.search.thread_count < len(jobs):
        return [job(_share(stop, 1 / (len(jobs) - done))) for done, job in enumerate(jobs)]
    with ThreadPoolExecutor(len(jobs)) as threads:
        return list(threads.map(lambda job: job(stop), jobs))


def _share(stop: Stop, share: float) -> Stop:
    return stop.within(stop.remaining * share)
