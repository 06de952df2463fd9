"""Lower bounds where passengers choose their routes, so that little is known of any one link's load."""

from functools import cached_property

import numpy as np
from scipy import sparse

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.diagnosis.shortfall import unavoidable_loads
from transitplan.models.lines.exact.master import Master
from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.passengers.paths import PathFinder
from transitplan.models.lines.passengers.walks import Walks
from transitplan.models.lines.plan import Outcome
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.rules import Service, term
from transitplan.models.solver import Program
from transitplan.models.solver.program import Floats

MOST_RIDES = 200_000
# Origins times nodes, beyond which the search for the least minutes on board is not worth its time.
MOST_LABELS = 1_000_000
# Shares of the time that is left: for the loads that cannot be avoided, and for the bound on cost alone.
LOADS_SHARE, COST_SHARE = 0.2, 0.5


def simple_bound(problem: Problem) -> float:
    """Every minute on board at the price of the cheapest, with no place empty."""
    if problem.has_walks and problem.rules.model != "cost":
        return 0.0  # The minutes on board take a search of their own, which is left to `bound_network`.
    pool, offered = problem.pool, _place_minutes(problem)
    fixed_share = (pool.route_cost / np.bincount(pool.route))[pool.route]
    price = (pool.trip_cost + fixed_share / problem.frequencies[-1]) / np.maximum(offered, TOLERANCE)
    return float(problem.cost_weight * price.min() * _minutes_on_board(problem))


def bound_network(problem: Problem, deadline: Deadline) -> Outcome:
    """First of the cost alone, which is quick; then with a row for every pair."""
    loads = unavoidable_loads(problem, deadline.within(deadline.remaining * LOADS_SHARE))
    master = NetworkMaster(problem, loads)
    if problem.has_walks or len(problem.rides.pair) > MOST_RIDES:
        return Outcome(None, master.tighten(deadline))
    outcome = Outcome(None, master.tighten(deadline.within(deadline.remaining * COST_SHARE)))
    master.counts_transfers = True
    return outcome.joined(Outcome(None, master.tighten(deadline)))


class NetworkMaster(Master):
    counts_transfers = False

    @cached_property
    def minutes_on_board(self) -> float:
        return _minutes_on_board(self.problem)

    def _program(self) -> tuple[Program, Service]:
        (program, service), problem = super()._program(), self.problem
        program.add_row(service.trips, _place_minutes(problem), lower=self.minutes_on_board)
        if not problem.has_walks:
            links, demand = problem.network.links, problem.demand
            self._serve_stops(program, service, links.tail, demand.origin)
            self._serve_stops(program, service, problem.network.arrival[links.head], demand.destination)
            if self.counts_transfers:
                self._count_transfers(program, service)
        return program, service

    def _serve_stops(self, program: Program, service: Service, link_ends: Ints, pair_ends: Ints) -> None:
        """A line and enough places wherever journeys begin, or wherever they end."""
        pool, count = self.problem.pool, self.problem.network.node_count
        links_at = sparse.eye_array(count, format="csc")[:, link_ends]
        passing, passengers = (
            links_at @ pool.passes,
            np.bincount(pair_ends, self.problem.demand.passengers, count),
        )
        program.add_rows(count, term(passing * pool.capacity, service.trips), lower=passengers)
        program.add_rows(count, term(passing.sign(), service.runs), lower=passengers > 0)

    def _count_transfers(self, program: Program, service: Service) -> None:
        """A pair transfers at least if none of its direct lines runs."""
        problem, rides, passengers = self.problem, self.problem.rides, self.problem.demand.passengers
        cost = (1 - problem.cost_weight) * passengers
        transfers = program.add_variables(len(passengers), upper=problem.max_rides > 1, cost=cost)
        direct = (rides.pair, service.runs[problem.pool.calls.line[rides.board]], 1)
        program.add_rows(len(passengers), direct, (np.arange(len(passengers)), transfers, 1), lower=1)


def _place_minutes(problem: Problem) -> Floats:
    """What a trip of each line offers. On a corridor, demand and so places count in one direction."""
    minutes = problem.network.links.minutes
    if problem.on_corridor:
        minutes = minutes * (problem.loads > 0)
    return minutes @ problem.pool.passes * problem.pool.capacity


def _minutes_on_board(problem: Problem) -> float:
    """The least for all passengers together, however far they walk."""
    network = problem.network
    if problem.rules.model == "cost":
        return float(problem.loads_to_cover @ network.links.minutes)
    least, (origin, destination, _) = problem.paths.minutes, problem.demand
    if problem.has_walks:
        if len(np.unique(origin)) * network.node_count > MOST_LABELS:
            return 0.0
        free = Walks._make(kind._replace(minutes=0 * kind.minutes) for kind in problem.finder.walks)
        least = PathFinder(network, free).quickest(origin, destination, problem.servable).minutes
    return float(problem.demand.passengers @ (least - TOLERANCE).clip(0))
