"""What a search minimises: weighted slack on fixed routes, or travel time on shortest ones."""

from abc import ABC, abstractmethod

import numpy as np

from transitplan.models.timetable.graph.arcs import make_arcs, slacks, weighted_keys
from transitplan.models.timetable.graph.limits import Rules, Terrain
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.routing.candidates import Pool
from transitplan.models.timetable.routing.choices import choose_all
from transitplan.models.timetable.routing.router import Router, Routing


class Landscape(ABC):
    least_moves = 800  # that outweigh the work around an anneal

    @abstractmethod
    def cost(self, times: Array) -> float:
        """In time units."""

    @abstractmethod
    def terrain(self, times: Array, *, ideal: bool = False) -> Terrain:
        """A fresh one, which the caller may change. With `ideal`, fixed routes assume no slack."""

    @abstractmethod
    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        """Makes the next terrain true to the cost near these times and, given `random`, further afield."""


class FixedRoutes(Landscape):
    def __init__(self, rules: Rules) -> None:
        self._weights = weighted_keys(rules.problem, rules.nodes)
        self._arcs = make_arcs(rules.nodes, self._weights.keys)
        self._terrain = rules.terrain(self._weights)

    def cost(self, times: Array) -> float:
        return float((self._weights.passengers * slacks(self._arcs, times)).sum())

    def terrain(self, times: Array, *, ideal: bool = False) -> Terrain:
        graph = self._terrain.graph
        return self._terrain._replace(graph=graph._replace(arcs=graph.arcs.copy()))

    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        """Nobody does."""


class FreeRoutes(Landscape):
    """Pairs in the pool choose their route at every move; the others keep theirs until the next rerouting."""

    def __init__(self, rules: Rules, router: Router, pool: Pool, ideal: Routing) -> None:
        self._rules, self._router, self._pool = rules, router, pool
        self._others = self._ideal = ideal.others
        self.least_moves = 1500 + len(router.demand.origin) // 4

    def cost(self, times: Array) -> float:
        routing = self._router.route(times)
        self._pool.remember(routing.routes)
        self._others = routing.others
        return routing.travel_time

    def terrain(self, times: Array, *, ideal: bool = False) -> Terrain:
        shared, alternatives = self._pool.split()
        terrain = self._rules.terrain(shared + (self._ideal if ideal else self._others), alternatives)
        choose_all(terrain.graph, terrain.choices, times)
        return terrain

    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        if random and len(self._pool.passengers):
            # With less slack, routes turn up that another timetable would make the shortest.
            self._pool.remember(self._router.route(times, shrink=random.random(len(times))).routes)
        self.cost(times)
