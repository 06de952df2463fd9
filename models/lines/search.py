"""Which searches run for which model and network, and for how long."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.corridor.cuts import Cuts
from transitplan.models.lines.corridor.positions import Corridor
from transitplan.models.lines.corridor.search import CorridorSearch
from transitplan.models.lines.cover.greedy import first_cover, greedy_cover
from transitplan.models.lines.cover.loads import quick_cover
from transitplan.models.lines.exact.journey_model import is_small, solve_exactly
from transitplan.models.lines.exact.master import Master
from transitplan.models.lines.exact.network_bound import bound_network, simple_bound
from transitplan.models.lines.plan import Outcome, Plan
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.routed.anneal import Annealer
from transitplan.models.lines.routed.router import Router

Search = Callable[[Deadline], Outcome]

FIRST_TRY_SECONDS = 1
# Shares of the time that is left when each phase begins.
RELAXATION, FIRST_TRY, COVER_ANNEALING = 0.15, 0.1, 0.7
DIRECT_ANNEALING, DIRECT_PROOF, TRANSFERS_SEARCH, TRANSFERS_ANNEALING = 0.4, 0.3, 0.7, 0.6
BEFORE_EXACT, NETWORK_BOUND, START_COVER = 0.6, 0.2, 0.1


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


def search(problem: Problem, deadline: Deadline) -> Outcome:
    if not len(problem.pool):
        return Outcome(Plan(problem.least_trips, 0), 0)
    routed = _search_corridor if problem.on_corridor else _search_network
    method = _search_cover if problem.rules.model == "cost" else routed
    return Outcome(None, simple_bound(problem)).joined(method(problem, deadline))


def _search_cover(problem: Problem, deadline: Deadline) -> Outcome:
    """The solver proves easy cases at once, but annealing finds far better plans for the others."""
    master = Master(problem, problem.loads_to_cover)
    outcome = Outcome(None, master.tighten(_share(deadline, RELAXATION)))
    first_try = _share(deadline, FIRST_TRY).within(FIRST_TRY_SECONDS)
    outcome = outcome.joined(_solve_cover(master, None, first_try))
    if not outcome.settled:
        annealed = quick_cover(problem, master.loads, _share(deadline, COVER_ANNEALING))
        outcome = outcome.joined(Outcome(annealed))
    if outcome.settled or (outcome.plan and deadline()):
        return outcome
    return outcome.joined(_solve_cover(master, outcome.plan, deadline))


def _solve_cover(master: Master, start: Plan | None, deadline: Deadline) -> Outcome:
    trips, bound = master.solve(start, deadline)
    return Outcome(None if trips is None else Plan(trips, master.problem.pool.cost(trips)), bound)


def _search_corridor(problem: Problem, deadline: Deadline) -> Outcome:
    """`transfers` makes the whole search of `direct` too, so that it ends no worse."""
    start, strict = first_cover(problem, problem.loads), problem.with_rules(model="direct")
    direct = CorridorSearch(Cuts(Corridor(strict)), Annealer(Router(strict), start, deadline).plan())
    direct.improve(start, deadline, share=DIRECT_ANNEALING, with_transfers=False)
    if problem.max_rides == 1:
        return _finish_exactly(direct.router, direct.prove(deadline), deadline)
    first = direct.best or Annealer(Router(problem), start, deadline).plan()
    free = CorridorSearch(direct.cuts.copy_for(problem), first)

    def with_transfers(deadline: Deadline) -> Outcome:
        free.improve(
            start, _share(deadline, TRANSFERS_SEARCH), share=TRANSFERS_ANNEALING, with_transfers=True
        )
        return free.prove(deadline)

    outcome = _side_by_side(partial(_best_direct, direct), with_transfers, DIRECT_PROOF, problem, deadline)
    return _finish_exactly(free.router, outcome, deadline)


def _best_direct(direct: CorridorSearch, deadline: Deadline) -> Outcome:
    """Without the weight, the solver takes the same steps as for `direct`. Its bound does not carry over."""
    problem = direct.problem
    unweighted = replace(problem, cost_weight=1)
    again = CorridorSearch(direct.cuts.copy_for(unweighted), _weighed(direct.best, unweighted))
    return Outcome(_weighed(again.prove(deadline.within(np.inf, quiet=True)).plan, problem))


def _weighed(direct_plan: Plan | None, problem: Problem) -> Plan | None:
    return direct_plan and replace(direct_plan, objective=problem.objective(direct_plan.trips, 0))


def _search_network(problem: Problem, deadline: Deadline) -> Outcome:
    router, first = Router(problem), _share(deadline, BEFORE_EXACT if is_small(problem) else 1)
    outcome = _side_by_side(
        partial(bound_network, problem), partial(_anneal, router), NETWORK_BOUND, problem, first
    )
    return _finish_exactly(router, outcome, deadline)


def _anneal(router: Router, deadline: Deadline) -> Outcome:
    problem = router.problem
    cover = quick_cover(problem, problem.loads, deadline.within(deadline.remaining * START_COVER, quiet=True))
    annealer = Annealer(router, cover.trips if cover else first_cover(problem, problem.loads), deadline)
    if problem.todays_trips.any():
        today = np.maximum(problem.todays_trips, problem.least_trips)
        annealer.consider(greedy_cover(problem, np.zeros_like(problem.loads), today), deadline)
    return Outcome(annealer.run(deadline))


def _finish_exactly(router: Router, outcome: Outcome, deadline: Deadline) -> Outcome:
    if outcome.settled or deadline() or not is_small(router.problem):
        return outcome
    return outcome.joined(solve_exactly(router.problem, router, outcome.plan, deadline))


def _side_by_side(
    first: Search, second: Search, share: float, problem: Problem, deadline: Deadline
) -> Outcome:
    """With only one thread they take turns, and the first has this share of the time."""
    if problem.settings.search.thread_count == 1:
        return first(_share(deadline, share)).joined(second(deadline))
    with ThreadPoolExecutor(1) as thread:
        meanwhile = thread.submit(first, deadline)
        return second(deadline).joined(meanwhile.result())


def _share(deadline: Deadline, share: float) -> Deadline:
    return deadline.within(deadline.remaining * share)
