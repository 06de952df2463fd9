"""The mixed-integer programme with a variable for each journey.

It is exact where all journeys can be listed: without transfers, or with one on a corridor. Elsewhere those
who transfer flow freely over the links, which gives a bound and often the best plan.
"""

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.corridor.positions import Corridor
from transitplan.models.lines.cover.loads import add_cover, useful_trips
from transitplan.models.lines.diagnosis.shortfall import unavoidable_loads
from transitplan.models.lines.network import Ints
from transitplan.models.lines.passengers.journeys import Journeys
from transitplan.models.lines.plan import Outcome, Plan
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.routed.router import Router
from transitplan.models.lines.rules import Service, add_service, bound_of
from transitplan.models.solver import Program, solve
from transitplan.models.solver.program import Floats

MOST_VARIABLES = 8_000
MOST_COMBINATIONS = 200_000


def is_small(problem: Problem) -> bool:
    """Walks are not in the programme."""
    if problem.has_walks:
        return False
    flows = len(np.unique(problem.demand.origin)) * len(problem.loads) * (problem.max_rides > 1)
    variables = len(problem.rides.pair) + len(problem.pool.calls.line) + flows
    return variables <= MOST_VARIABLES


def solve_exactly(problem: Problem, router: Router, start: Plan | None, deadline: Deadline) -> Outcome:
    program, pool = Program(), problem.pool
    service = add_service(program, problem, useful_trips(problem))
    add_cover(program, problem, service, unavoidable_loads(problem, deadline))
    journeys = problem.rides.on(np.ones(len(pool), bool))
    listed = problem.max_rides == 1
    combinations = len(problem.demand.origin) * problem.network.node_count * len(pool) ** 2
    if problem.on_corridor and problem.max_rides == 2 and combinations <= MOST_COMBINATIONS:
        corridor = Corridor(problem)
        every = (np.arange(count) for count in (len(problem.demand.origin), len(pool), corridor.size))
        journeys, listed = journeys.plus(corridor.with_one_transfer(*every)), True
    riding, room = add_journeys(program, problem, journeys, service.trips, integer=problem.whole)
    _only_on_running_lines(program, problem, journeys, riding, service)
    unlisted = add_demand(
        program, problem, journeys, riding, 0 if listed else np.inf, 1 - problem.cost_weight
    )
    if not listed:
        _add_free_flows(program, problem, unlisted, room)
    first = service.start(program, start.trips) if start else None
    # The solver's own plans may hold journeys that are not allowed, so they are not reported.
    solution = solve(program, problem.settings.search, deadline.within(np.inf, quiet=True), start=first)
    if solution.values is None:
        return Outcome(None, bound_of(solution))
    seated = journeys.carrying(settled(solution.values[riding], problem))
    return Outcome(router.plan(service.chosen(solution.values), seated), solution.bound)


def add_journeys(
    program: Program,
    problem: Problem,
    journeys: Journeys,
    trips: Ints,
    *,
    integer: bool,
    taken: Floats | float = 0,
) -> tuple[Ints, Ints]:
    """Variables for each journey's passengers and for the room on leaving each call, and how they relate.

    Room changes by those who board and alight, so a journey appears in two rows however far it goes.
    """
    calls, cost = problem.pool.calls, (1 - problem.cost_weight) * journeys.transfers
    demand = problem.demand.passengers[journeys.pair]
    riding = program.add_variables(len(journeys.pair), upper=demand, cost=cost, integer=integer)
    room, every = program.add_variables(len(calls.line), lower=taken), np.arange(len(calls.line))
    first = np.roll(calls.link < 0, 1)
    program.add_rows(
        len(room),
        (every, room, 1),
        (every[~first], room[every[~first] - 1], -1),
        (every[first], trips[calls.line[first]], -problem.pool.capacity[calls.line[first]]),
        (journeys.board, riding[journeys.journey], 1),
        (journeys.alight, riding[journeys.journey], -1),
        lower=0,
        upper=0,
    )
    return riding, room


def add_demand(
    program: Program, problem: Problem, journeys: Journeys, riding: Ints, most: float, cost: Floats | float
) -> Ints:
    """Everybody takes one of the journeys, but for at most `most` of each pair, who have this cost."""
    passengers = problem.demand.passengers
    unlisted = program.add_variables(len(passengers), upper=most, cost=cost)
    terms = ((journeys.pair, riding, 1), (np.arange(len(passengers)), unlisted, 1))
    program.add_rows(len(passengers), *terms, lower=passengers, upper=passengers)
    return unlisted


def settled(passengers: Floats, problem: Problem) -> Floats:
    """Without the solver's noise, and rounded down where passengers are whole."""
    return np.floor(passengers + 1e-5) if problem.whole else np.where(passengers > 1e-7, passengers, 0)


def _only_on_running_lines(
    program: Program, problem: Problem, journeys: Journeys, riding: Ints, service: Service
) -> None:
    """Implied by capacity, but it tightens the relaxation."""
    direct = ~journeys.transfers[journeys.journey]
    journey, line = journeys.journey[direct], problem.pool.calls.line[journeys.board[direct]]
    pair, passengers = journeys.pair[journey], problem.demand.passengers
    terms = ((pair, riding[journey], 1), (pair, service.runs[line], -passengers[pair]))
    program.add_rows(len(passengers), *terms, upper=0)


def _add_free_flows(program: Program, problem: Problem, unlisted: Ints, room: Ints) -> None:
    """A flow from each origin, in the room that direct passengers leave on each link."""
    network, calls, nodes = problem.network, problem.pool.calls, problem.network.node_count
    origins, group = np.unique(problem.demand.origin, return_inverse=True)
    flow = program.add_variables((len(origins), len(network.km)))
    offset = np.arange(len(origins))[:, None] * nodes
    program.add_rows(
        len(origins) * nodes,
        (offset + network.links.tail, flow, 1),
        (offset + network.arrival[network.links.head], flow, -1),
        (group * nodes + problem.demand.origin, unlisted, -1),
        (group * nodes + problem.demand.destination, unlisted, 1),
        lower=0,
        upper=0,
    )
    leaves = calls.link >= 0
    links = np.arange(len(network.km))
    program.add_rows(len(links), (links, flow, 1), (calls.link[leaves], room[leaves], -1), upper=0)
