"""What a search minimises: weighted slack on fixed routes, or travel time on shortest ones."""

from abc import ABC, abstractmethod

import numpy as np

from transitplan.models.timetable.graph.arcs import make_arcs, slacks, weighted_keys
from transitplan.models.timetable.graph.limits import PricedGraph, Rules
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.routing.candidates import CandidateRoutes
from transitplan.models.timetable.routing.choices import choose_all
from transitplan.models.timetable.routing.router import Router, Routing


class Objective(ABC):
    least_moves = 800  # that outweigh the work around an anneal

    @abstractmethod
    def cost(self, times: Array) -> float:
        """In time units."""

    @abstractmethod
    def priced_graph(self, times: Array, *, ideal: bool = False) -> PricedGraph:
        """A fresh one, which the caller may change. With `ideal`, fixed routes assume no slack."""

    @abstractmethod
    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        """Makes the next graph true to the cost near these times and, given `random`, further afield."""


class FixedRoutes(Objective):
    def __init__(self, rules: Rules) -> None:
        self._weights = weighted_keys(rules.problem, rules.nodes)
        self._arcs = make_arcs(rules.nodes, self._weights.keys)
        self._priced = rules.priced_graph(self._weights)

    def cost(self, times: Array) -> float:
        return float((self._weights.passengers * slacks(self._arcs, times)).sum())

    def priced_graph(self, times: Array, *, ideal: bool = False) -> PricedGraph:
        graph = self._priced.graph
        return self._priced._replace(graph=graph._replace(arcs=graph.arcs.copy()))

    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        """Nobody does."""


class FreeRoutes(Objective):
    """Pairs with candidates choose their route at every move; the others keep theirs until rerouted."""

    def __init__(self, rules: Rules, router: Router, candidates: CandidateRoutes, ideal: Routing) -> None:
        self._rules, self._router, self._candidates = rules, router, candidates
        self._others = self._ideal = ideal.others
        self.least_moves = 1500 + len(router.demand.origin) // 4

    def cost(self, times: Array) -> float:
        routing = self._router.route(times)
        self._candidates.remember(routing.routes)
        self._others = routing.others
        return routing.travel_time

    def priced_graph(self, times: Array, *, ideal: bool = False) -> PricedGraph:
        shared, alternatives = self._candidates.split()
        priced = self._rules.priced_graph(shared + (self._ideal if ideal else self._others), alternatives)
        choose_all(priced.graph, priced.choices, times)
        return priced

    def reroute(self, times: Array, random: np.random.Generator | None) -> None:
        if random and len(self._candidates.passengers):
            # With less slack, routes turn up that another timetable would make the shortest.
            self._candidates.remember(self._router.route(times, shrink=random.random(len(times))).routes)
        self.cost(times)
