"""Seating as many passengers directly as given trips on a corridor allow, by linear programming."""

from dataclasses import replace

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.corridor.cuts import Cuts
from transitplan.models.lines.corridor.positions import Corridor
from transitplan.models.lines.exact.journey_model import add_demand, add_journeys, settled
from transitplan.models.lines.network import Flags, Ints
from transitplan.models.lines.passengers.journeys import Journeys
from transitplan.models.lines.plan import Plan, cheaper
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.routed.router import Router
from transitplan.models.solver import Program, Solution, solve
from transitplan.models.solver.program import Floats

NOBODY = 1e-4
# What a passenger without a seat costs, in transfers: before and after the pair was offered some.
UNTRIED, LEFT_BEHIND = 1.1, 100
EVENLY_WATCHED_LINKS = 8
PAIRS_PER_ROUND = 200


def estimate_unseated(cuts: Cuts, trips: Ints, allowance: float, deadline: Deadline) -> float:
    """About how many find no direct place, and no more than do. Adds cuts if they exceed the allowance."""
    on_one_link = cuts.separate(trips, allowance)
    if on_one_link > allowance + NOBODY:
        return on_one_link
    problem, stand_in = cuts.corridor.problem, _stand_ins(cuts.corridor, trips)
    passengers = np.bincount(stand_in, problem.demand.passengers, len(stand_in)).astype(np.float64)
    _, solution = _seat(problem, trips, problem.rides.on(trips > 0), passengers, deadline)
    if solution.objective is None or solution.duals is None:
        return np.inf
    if solution.objective > allowance + NOBODY:
        cuts.add_worth(solution.duals[-len(stand_in) :][stand_in])
    return max(solution.objective, on_one_link)


def seat(cuts: Cuts, router: Router, trips: Ints, deadline: Deadline) -> Plan | None:
    """The router places those who are left over, with more trips if it must."""
    problem, passengers = router.problem, router.problem.demand.passengers
    journeys = problem.rides.on(trips > 0)
    seated, solution = _seat(problem, trips, journeys, passengers, deadline)
    if solution.objective is None or solution.duals is None:
        return router.plan(trips)
    if solution.objective > NOBODY:
        cuts.add_worth(solution.duals[-len(passengers) :])
    plan = router.plan(trips, seated)
    if problem.max_rides == 1 and solution.objective > NOBODY:
        return plan
    listed = np.full(len(passengers), problem.max_rides == 1)
    while not _fits(plan, trips) and not deadline() and (needy := _left(problem, seated) & ~listed).any():
        needy |= _some_in_the_way(solution, listed)
        journeys, listed = journeys.plus(_changing_at_ends(cuts.corridor, needy, trips)), listed | needy
        seated, solution = _seat(problem, trips, journeys, passengers, deadline)
        plan = cheaper(plan, router.plan(trips, seated))
    if _fits(plan, trips) or not problem.whole:
        return plan
    split = _left(problem, seated) | (np.bincount(seated.pair, minlength=len(passengers)) > 1)
    fixed = seated.carrying(seated.passengers * ~split[seated.pair])
    whole, _ = _seat(
        problem, trips, journeys, passengers * split, deadline.within(deadline.remaining / 4), fixed
    )
    return cheaper(plan, router.plan(trips, fixed.plus(whole)))


def _some_in_the_way(solution: Solution, listed: Flags) -> Flags:
    """Pairs with seats worth more than a transfer: by changing they may fill a line that starts late."""
    if solution.duals is None:
        return np.zeros_like(listed)
    in_the_way = (solution.duals[-len(listed) :] > 1 + NOBODY) & ~listed
    return in_the_way & (np.cumsum(in_the_way) % (1 + in_the_way.sum() // PAIRS_PER_ROUND) == 0)


def _changing_at_ends(corridor: Corridor, pairs: Flags, trips: Ints) -> Journeys:
    lines = np.flatnonzero(trips)
    ends = np.union1d(corridor.first[lines], corridor.last[lines])
    return corridor.with_one_transfer(np.flatnonzero(pairs), lines, ends)


def _fits(plan: Plan | None, trips: Ints) -> bool:
    return plan is not None and bool(np.all(plan.trips <= trips))


def _left(problem: Problem, seated: Journeys) -> Flags:
    passengers = problem.demand.passengers
    return np.bincount(seated.pair, seated.passengers, len(passengers)) < passengers - NOBODY


def _seat(
    problem: Problem,
    trips: Ints,
    journeys: Journeys,
    passengers: Floats,
    deadline: Deadline,
    around: Journeys | None = None,
) -> tuple[Journeys, Solution]:
    """The objective counts those who transfer or have no seat.

    Passengers are whole if some are seated already. The last rows are those of the pairs.
    """
    demand = problem.demand._replace(passengers=passengers)
    counting = replace(problem, cost_weight=0, demand=demand)
    journeys, program = journeys.carrying(passengers[journeys.pair]), Program(interior=not around)
    unseated_cost = np.full(len(passengers), UNTRIED if journeys.transfers.any() else 1.0)
    unseated_cost[journeys.pair[journeys.transfers]] = LEFT_BEHIND
    fixed = program.add_variables(len(trips), lower=trips, upper=trips)
    taken = around.on_board(len(problem.pool.calls.line)) if around else 0
    riding, _ = add_journeys(program, counting, journeys, fixed, integer=bool(around), taken=taken)
    add_demand(program, counting, journeys, riding, np.inf, unseated_cost)
    solution = solve(program, problem.settings.search, deadline.within(np.inf, quiet=True))
    seated = np.zeros(len(riding)) if solution.values is None else settled(solution.values[riding], problem)
    return journeys.carrying(seated), solution


def _stand_ins(corridor: Corridor, trips: Ints) -> Ints:
    """For each pair, the shortest that crosses the same watched links: those just beyond the lines' ends,
    where vehicles are fullest, and a few more. It has the same choice of lines."""
    evenly = np.linspace(0, corridor.size - 2, EVENLY_WATCHED_LINKS).astype(np.int64)
    watched = np.unique(np.concatenate([corridor.first[trips > 0] - 1, corridor.last[trips > 0], evenly]))
    origin, destination = corridor.pairs
    kind = np.searchsorted(watched, origin) * (len(watched) + 1) + np.searchsorted(watched, destination)
    shortest_first = np.argsort(destination - origin, kind="stable")
    kinds, first = np.unique(kind[shortest_first], return_index=True)
    return shortest_first[first][np.searchsorted(kinds, kind)]
