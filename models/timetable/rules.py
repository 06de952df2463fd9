"""What every timetable must keep, whatever is minimised: the bounds and the fleet limit."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.timetable.choices import Choices, make_choices
from transitplan.models.timetable.fleet import Fleet
from transitplan.models.timetable.graph import FORBIDDEN, Graph, arc_keys, make_arcs, make_graph, slacks
from transitplan.models.timetable.nodes import Nodes
from transitplan.models.timetable.pool import Alternatives
from transitplan.models.timetable.problem import Array, Problem

BROKEN_BOUND = 10**9
NOTHING = np.zeros(0, np.int64)
NO_ALTERNATIVES = Alternatives(sparse.csr_array((0, 0)), NOTHING, NOTHING, NOTHING)


class Terrain(NamedTuple):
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

    def terrain(
        self, keys: Array = NOTHING, weights: Array = NOTHING, alternatives: Alternatives = NO_ALTERNATIVES
    ) -> Terrain:
        """`keys` are distinct, and name the arcs that `weights` and the alternatives' columns belong to."""
        places, distinct = pd.factorize(np.r_[keys, self.keys, self.fleet.keys if self.fleet else NOTHING])
        _, bounded, driven = np.split(places, np.cumsum([len(keys), len(self.keys)]))
        arcs = make_arcs(self.nodes, distinct)
        arcs["weight"][: len(keys)] = weights
        arcs["span"][bounded], arcs["penalty"][bounded] = self._spans, FORBIDDEN
        vehicle_use = np.bincount(driven, minlength=len(arcs))
        return Terrain(
            make_graph(self.nodes, arcs), make_choices(alternatives, len(arcs)), bounded, vehicle_use
        )
