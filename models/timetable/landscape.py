"""What a search minimises: weighted slack on fixed routes, or travel time on routes that follow the timetable."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.timetable.choices import Choices, choose_all, make_choices
from transitplan.models.timetable.fleet import Fleet
from transitplan.models.timetable.graph import FORBIDDEN, Graph, arc_keys, make_arcs, make_graph, slacks
from transitplan.models.timetable.nodes import Nodes
from transitplan.models.timetable.pool import Alternatives, remember, room_for_routes, split
from transitplan.models.timetable.problem import Array, Problem
from transitplan.models.timetable.router import Router, Routes
from transitplan.models.timetable.tune import X

BROKEN_BOUND = 10**9
NO_ALTERNATIVES = Alternatives(sparse.csr_array((0, 0)), np.zeros(0, np.int64), np.zeros(0), np.zeros(0))


class Terrain(NamedTuple):
    """A landscape as the moves see it, for a while."""

    graph: Graph
    choices: Choices
    vehicle_use: Array  # how many vehicles spend each arc's slack


class Rules:
    """The bounds and the fleet limit, which hold in every landscape."""

    def __init__(self, problem: Problem, nodes: Nodes, fleet: Fleet | None = None) -> None:
        self.problem, self.nodes, self.fleet = problem, nodes, fleet
        spans = (
            pd.Series(problem.span[problem.binding]).groupby(arc_keys(problem, nodes, problem.binding)).min()
        )
        self.keys, self._spans = spans.index.to_numpy(), spans.to_numpy()
        self._bounded = make_arcs(nodes, self.keys)

    def faults(self, times: Array) -> int:
        """Vehicles too many; a broken bound counts for more than any number of them."""
        broken = np.count_nonzero(slacks(self._bounded, times) > self._spans)
        return BROKEN_BOUND * int(broken) + (self.fleet.excess(times) if self.fleet else 0)

    def terrain(self, keys: Array, weights: Array, alternatives: Alternatives = NO_ALTERNATIVES) -> Terrain:
        """`keys` are distinct; they name the arcs that `weights` and the alternatives' columns belong to."""
        vehicle_keys = self.fleet.keys if self.fleet else keys[:0]
        places, distinct = pd.factorize(np.r_[keys, self.keys, vehicle_keys])
        _, bounded, driven = np.split(places, np.cumsum([len(keys), len(self.keys)]))
        arcs = make_arcs(self.nodes, distinct)
        arcs["weight"][: len(keys)] = weights
        arcs["span"][bounded], arcs["penalty"][bounded] = self._spans, FORBIDDEN
        choices = make_choices(alternatives, len(arcs))
        return Terrain(make_graph(self.nodes, arcs), choices, np.bincount(driven, minlength=len(arcs)))


class FixedRoutes:
    """The cost is the weighted slack."""

    def __init__(self, rules: Rules) -> None:
        weighted = np.flatnonzero(rules.problem.weight)
        places, keys = pd.factorize(arc_keys(rules.problem, rules.nodes, weighted))
        self._weights = np.bincount(places, rules.problem.weight[weighted])
        self._terrain = rules.terrain(keys, self._weights)

    def terrain(self, times: Array, random: np.random.Generator) -> Terrain:
        graph = self._terrain.graph
        return self._terrain._replace(
            graph=graph._replace(arcs=graph.arcs.view(np.uint8).copy().view(graph.arcs.dtype))
        )

    def cost(self, times: Array) -> float:
        return float((self._weights * slacks(self._terrain.graph.arcs[: len(self._weights)], times)).sum())


class FreeRoutes:
    """The cost is the travel time. With room for one route a pair, routes change only between anneals."""

    def __init__(self, rules: Rules, router: Router, ideal: Routes, routes_a_pair: int) -> None:
        self._rules, self._router, self._pool = rules, router, ideal
        self._room = room_for_routes(router.demand.passengers, X["total"], routes_a_pair)

    def terrain(self, times: Array, random: np.random.Generator) -> Terrain:
        if self._room.max() > 1 and random.random() < X["pnoise"]:
            self._learn(self._hopeful_slack(times, random))
        self.cost(times)
        terrain = self._rules.terrain(*split(self._pool, self._router.demand.passengers))
        choose_all(terrain.graph, terrain.choices, times)
        return terrain

    def cost(self, times: Array) -> float:
        return self._learn(self._router.slack(times))

    def _hopeful_slack(self, times: Array, random: np.random.Generator) -> Array:
        """Shrunk at random, to find routes that another timetable would make the shortest."""
        router = self._router
        shrink = random.random(router.nodes.count) ** X["npow"]
        return router.slack(times) * shrink[router.nodes.of_event[router.problem.head[router.activities]]]

    def _learn(self, slack: Array) -> float:
        total, routes = self._router.route(slack)
        self._pool = remember(self._pool, routes, self._room)
        return total


Landscape = FixedRoutes | FreeRoutes
