"""Seating as many passengers directly as given trips on a corridor allow, by linear programming."""

from dataclasses import replace

import numpy as np

from transitplan.models.lines.corridor_cuts import Corridor, Cuts
from transitplan.models.lines.exact import add_demand, add_journeys, settled
from transitplan.models.lines.journeys import Journeys
from transitplan.models.lines.network import Ints
from transitplan.models.lines.problem import Plan, Problem
from transitplan.models.lines.router import Router
from transitplan.models.solver import Program, Solution, solve
from transitplan.models.solver.program import Floats
from transitplan.models.stop import Stop

NOBODY = 1e-4
EVENLY_WATCHED_LINKS = 8


def estimate_unseated(cuts: Cuts, trips: Ints, allowance: float, stop: Stop) -> float:
    """About how many find no direct place, and no more than do. Adds cuts if they exceed the allowance."""
    on_one_link = cuts.separate(trips, allowance)
    if on_one_link > allowance + NOBODY:
        return on_one_link
    problem, stand_in = cuts.corridor.problem, _stand_ins(cuts.corridor, trips)
    passengers = np.bincount(stand_in, problem.demand.passengers, len(stand_in)).astype(np.float64)
    _, solution = _seat_directly(problem, trips, passengers, stop)
    if solution.objective is None or solution.duals is None:
        return np.inf
    if solution.objective > allowance + NOBODY:
        cuts.add_worth(solution.duals[-len(stand_in) :][stand_in])
    return max(solution.objective, on_one_link)


def seat(cuts: Cuts, router: Router, trips: Ints, stop: Stop) -> Plan | None:
    """The router places those who are left over, with more trips if it must."""
    problem, passengers = router.problem, router.problem.demand.passengers
    seated, solution = _seat_directly(problem, trips, passengers, stop)
    if solution.objective is None or solution.duals is None:
        return None
    if solution.objective > NOBODY:
        cuts.add_worth(solution.duals[-len(passengers) :])
    left = passengers - np.bincount(seated.pair, seated.passengers, len(passengers))
    if problem.whole and left.sum() > np.ceil(solution.objective - NOBODY):
        split = (left > 0) | (np.bincount(seated.pair, minlength=len(left)) > 1)
        fixed = seated.carrying(seated.passengers * ~split[seated.pair])
        seated = fixed.plus(_seat_directly(problem, trips, passengers * split, stop, around=fixed)[0])
    return router.plan(trips, seated)


def _seat_directly(
    problem: Problem, trips: Ints, passengers: Floats, stop: Stop, around: Journeys | None = None
) -> tuple[Journeys, Solution]:
    """In whole passengers if some are seated already. The last rows are those of the pairs."""
    problem_of_seats = replace(problem, cost_weight=0, demand=problem.demand._replace(passengers=passengers))
    rides = problem.rides.on(trips > 0)
    journeys, program = rides.carrying(passengers[rides.pair]), Program(interior=not around)
    fixed = program.add_variables(len(trips), lower=trips, upper=trips)
    taken = around.on_board(len(problem.pool.calls.line)) if around else 0
    riding, _ = add_journeys(program, problem_of_seats, journeys, fixed, integer=bool(around), taken=taken)
    add_demand(program, problem_of_seats, journeys, riding, np.inf)
    solution = solve(program, problem.settings.search, stop.within(stop.remaining, quiet=True))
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
