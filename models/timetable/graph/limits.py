"""What every timetable must keep, whatever is minimised: the bounds and the fleet limit."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.timetable.graph.arcs import (
    FORBIDDEN,
    Graph,
    Weights,
    arc_keys,
    make_arcs,
    make_graph,
    slacks,
)
from transitplan.models.timetable.graph.fleet import Fleet
from transitplan.models.timetable.graph.nodes import Nodes
from transitplan.models.timetable.problem import Array, Problem
from transitplan.models.timetable.routing.candidates import Alternatives
from transitplan.models.timetable.routing.choices import Choices, make_choices

BROKEN_BOUND = 10**9
NOTHING = np.zeros(0, np.int64)
NO_WEIGHTS = Weights(NOTHING, NOTHING)
NO_ALTERNATIVES = Alternatives(sparse.csr_array((0, 0)), NOTHING, NOTHING, NOTHING)


class PricedGraph(NamedTuple):
    """Rules and costs as the moves see them."""

    graph: Graph
    choices: Choices
    bounded: Array  # the arcs of the rules' keys
    vehicle_use: Array  # how many vehicles spend each arc's slack


class Rules:
    def __init__(self, problem: Problem, nodes: Nodes, fleet: Fleet | None = None) -> None:
        self.problem, self.nodes, self.fleet = problem, nodes, fleet
        binding = problem.binding
        spans = pd.Series(problem.span[binding]).groupby(arc_keys(problem, nodes, binding)).min()
        self.keys, self._spans = spans.index.to_numpy(), spans.to_numpy()
        self._arcs = make_arcs(nodes, self.keys)

    def broken(self, times: Array) -> Array:
        """For each of the keys."""
        return slacks(self._arcs, times) > self._spans

    def faults(self, times: Array) -> int:
        """Vehicles too many; a broken bound counts for more than any number of them."""
        return BROKEN_BOUND * int(self.broken(times).sum()) + (self.fleet.excess(times) if self.fleet else 0)

    def priced_graph(
        self, weights: Weights = NO_WEIGHTS, alternatives: Alternatives = NO_ALTERNATIVES
    ) -> PricedGraph:
        """Arcs are numbered as their keys first appear in `weights`, like the alternatives' columns."""
        places, keys = pd.factorize(
            np.r_[weights.keys, self.keys, self.fleet.keys if self.fleet else NOTHING]
        )
        weighted, bounded, driven = np.split(places, np.cumsum([len(weights.keys), len(self.keys)]))
        arcs = make_arcs(self.nodes, keys)
        arcs["weight"] = np.bincount(weighted, weights.passengers, len(arcs))
        arcs["span"][bounded], arcs["penalty"][bounded] = self._spans, FORBIDDEN
        choices, vehicle_use = make_choices(alternatives, len(arcs)), np.bincount(driven, minlength=len(arcs))
        return PricedGraph(make_graph(self.nodes, arcs), choices, bounded, vehicle_use)
