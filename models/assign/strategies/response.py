"""One assignment pass: everybody takes their optimal strategy at given costs."""

import threading
from concurrent.futures import Executor
from typing import NamedTuple

import numpy as np

from transitplan.models.assign.costs import Costs
from transitplan.models.assign.flows import JOURNEY, Flows, no_flows
from transitplan.models.assign.problem import Floats, Indices, Problem
from transitplan.models.assign.strategies.loading import load_destinations, new_workspace
from transitplan.models.assign.strategies.prices import Prices, prices_of
from transitplan.models.common.deadline import Deadline

# A batch is long enough to hide the cost of handing it to a thread, and short enough to stop soon.
CALLS_IN_BATCH = 150_000
LEAST_BATCH = 4


class Response(NamedTuple):
    flows: Flows
    least_costs: Floats  # by pair; infinite where it cannot be served


class Responder:
    """Batches are fixed and summed in order, so the number of threads changes no digit."""

    def __init__(self, problem: Problem, pool: Executor) -> None:
        self._problem = problem
        self._pool = pool
        self._thread = threading.local()
        destinations = problem.demand.destinations
        size = max(LEAST_BATCH, CALLS_IN_BATCH // (len(problem.calls) + len(problem.network.is_zone)))
        self._batches = np.split(destinations, range(size, len(destinations), size))

    def respond(self, costs: Costs, deadline: Deadline) -> Response | None:
        """None if stopped before the end."""
        problem, pair_count = self._problem, len(self._problem.pairs)
        total = Response(no_flows(problem, np.empty((pair_count, len(JOURNEY)))), np.empty(pair_count))
        prices = prices_of(problem.network, costs)
        for flows in self._pool.map(lambda batch: self._load(batch, prices, total, deadline), self._batches):
            if flows is None:
                return None
            for whole, part in zip(total.flows, flows, strict=True):
                if part is not whole:
                    whole += part
        return total

    def _load(self, batch: Indices, prices: Prices, total: Response, deadline: Deadline) -> Flows | None:
        """No two batches share a pair, so they write its journey and cost straight into the total."""
        if deadline():
            return None
        network, demand = self._problem.network, self._problem.demand
        if not hasattr(self._thread, "work"):
            self._thread.work = new_workspace(network)
        flows = no_flows(self._problem, total.flows.journeys)
        load_destinations(network, prices, demand, batch, self._thread.work, flows, total.least_costs)
        return flows
