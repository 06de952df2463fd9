"""What a search minimises: weighted slack on fixed routes, or travel time on routes that follow the timetable."""

from abc import ABC, abstractmethod

import numpy as np

from transitplan.models.timetable.choices import choose_all
from transitplan.models.timetable.graph import slacks, weighted_keys
from transitplan.models.timetable.pool import remember, room_for_routes, split
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.router import Router, Routes
from transitplan.models.timetable.rules import Rules, Terrain
from transitplan.models.timetable.tune import X


class Landscape(ABC):
    @abstractmethod
    def cost(self, times: Array) -> float:
        """In time units."""

    @abstractmethod
    def terrain(self, times: Array) -> Terrain:
        """A fresh one, which the caller may change."""

    @abstractmethod
    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        """Makes the next terrain true to the cost near these times. Given `random`, it looks further afield."""


class FixedRoutes(Landscape):
    def __init__(self, rules: Rules) -> None:
        keys, self._weights = weighted_keys(rules.problem, rules.nodes)
        self._terrain = rules.terrain(keys, self._weights)

    def cost(self, times: Array) -> float:
        return float((self._weights * slacks(self._terrain.graph.arcs[: len(self._weights)], times)).sum())

    def terrain(self, times: Array) -> Terrain:
        graph = self._terrain.graph
        return self._terrain._replace(graph=graph._replace(arcs=graph.arcs.copy()))

    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        """Nobody does."""


class FreeRoutes(Landscape):
    """With room for only one route a pair, routes stay fixed from one rerouting to the next."""

    def __init__(self, rules: Rules, router: Router, pool: Routes, routes_a_pair: int) -> None:
        self._rules, self._router, self._pool = rules, router, pool
        self._room = room_for_routes(router.demand.passengers, routes_a_pair)

    def cost(self, times: Array) -> float:
        return self._learn(self._router.slack(times))

    def terrain(self, times: Array) -> Terrain:
        terrain = self._rules.terrain(*split(self._pool, self._router.demand.passengers))
        choose_all(terrain.graph, terrain.choices, times)
        return terrain

    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        router, slack = self._router, self._router.slack(times)
        if random and (self._room > 1).any():
            # With less slack, routes turn up that another timetable would make the shortest.
            shrink = random.random(router.nodes.count)[router.nodes.of_event] ** X["npow"]
            self._learn(slack * shrink[router.problem.head[router.activities]])
        self._learn(slack)

    def _learn(self, slack: Array) -> float:
        total, routes = self._router.route(slack)
        self._pool = remember(self._pool, routes, self._room)
        return total
