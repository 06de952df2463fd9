"""The lines of a graph as the search sees them: what sets its temperatures, and how timetables are crossed."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from transitplan.models.timetable.graph import Graph, is_tight
from transitplan.models.timetable.problem import Array


class Blocks:
    """A block is held together by tight arcs: typically one direction of a line."""

    def __init__(self, graph: Graph) -> None:
        self._period, nodes = graph.period, len(graph.first_loose)
        tight = is_tight(graph.arcs, graph.period)
        bonds = graph.arcs[tight]
        joins = sparse.coo_array((np.ones(len(bonds)), (bonds["tail"], bonds["head"])), (nodes, nodes))
        self.count, self._of_node = connected_components(joins, directed=False)
        loose = graph.arcs[~tight & (graph.arcs["weight"] > 0) & (graph.arcs["tail"] != graph.arcs["head"])]
        self._arcs = loose
        self._ends = self._of_node[loose["tail"]], self._of_node[loose["head"]]
        self._swing = loose["weight"].astype(np.float64) * loose["period"]
        self._tight_swing = float((bonds["weight"] * bonds["span"]).max(initial=0))
        between = sparse.coo_array((self._swing, self._ends), (self.count, self.count))
        self._between = (between + between.T).tocsr()

    @property
    def energy(self) -> float:
        """The standard deviation of the cost when a rather busy block is shifted at random."""
        variance = sum(np.bincount(end, self._swing**2 / 12, self.count) for end in self._ends)[self._of_node]
        return (
            float(np.sqrt(np.quantile(variance[variance > 0], 0.75)))
            if variance.any()
            else self._tight_swing or 1.0
        )

    def cross(self, mother: Array, father: Array, random: np.random.Generator) -> Array:
        """The mother's timetable, with a region taken from the father's and shifted to fit best."""
        region = self._region(random)
        times = np.where(region, father, mother)
        cut = self._arcs[region[self._arcs["tail"]] != region[self._arcs["head"]]]
        shifts = random.permutation(self._period)[:120]
        slack = times[cut["head"]] - times[cut["tail"]] - cut["offset"]
        costs = (
            (slack + np.outer(shifts, np.where(region[cut["head"]], 1, -1))) % cut["period"] * cut["weight"]
        )
        return (times + region * shifts[costs.sum(axis=1).argmin()]) % self._period

    def kick(self, mother: Array, random: np.random.Generator) -> Array:
        return (mother + self._region(random) * random.integers(self._period)) % self._period

    def _region(self, random: np.random.Generator) -> Array:
        """Blocks that many passengers change between tend to fall on the same side."""
        lengths = self._between.copy()
        lengths.data = random.exponential(size=lengths.nnz) / lengths.data
        nearest = np.argsort(dijkstra(lengths, indices=random.choice(self._of_node)), kind="stable")
        return np.isin(self._of_node, nearest[: 1 + random.integers(self.count // 2 + 1)])
