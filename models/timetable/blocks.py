"""The coarse shape of a graph, which sets the search's temperatures and how it crosses timetables."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from transitplan.models.timetable.graph import Graph, is_tight, slacks
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.tune import X

SHIFTS_TRIED = 60


class Blocks:
    """A block is held together by tight arcs: typically one direction of a line."""

    def __init__(self, graph: Graph) -> None:
        self._period, nodes = graph.period, len(graph.first_loose)
        arcs = graph.arcs[graph.arcs["tail"] != graph.arcs["head"]]
        self._all = arcs
        tight, self._loose = (
            arcs[is_tight(arcs, graph.period)],
            arcs[~is_tight(arcs, graph.period) & (arcs["weight"] > 0)],
        )
        joins = sparse.coo_array((np.ones(len(tight)), (tight["tail"], tight["head"])), (nodes, nodes))
        self.count, self._of_node = connected_components(joins, directed=False)
        ends = self._of_node[self._loose["tail"]], self._of_node[self._loose["head"]]
        swing = self._loose["weight"].astype(np.float64) * self._loose["period"]
        between = sparse.coo_array((swing, ends), (self.count, self.count))
        self._between = (between + between.T).tocsr()
        self.energy = self._energy() or float((tight["weight"] * tight["span"]).max(initial=1))

    def cross(self, mother: Array, father: Array, random: np.random.Generator) -> Array:
        tries = [self._cross(mother, father, random) for _ in range(X["tour"])]
        return min(tries, key=lambda t: (slacks(self._all, t) * self._all["weight"]).sum())

    def _cross(self, mother: Array, father: Array, random: np.random.Generator) -> Array:
        """The mother's timetable, with a region taken from the father's and shifted to fit best."""
        region = self._region(random)
        times = np.where(region, father, mother)
        cut = self._loose[region[self._loose["tail"]] != region[self._loose["head"]]]
        slack, sign = slacks(cut, times), np.where(region[cut["head"]], 1, -1)
        shifts = np.r_[0, (-sign * slack)[np.argsort(-cut["weight"], kind="stable")[:SHIFTS_TRIED]]]
        costs = (slack + np.outer(shifts, sign)) % cut["period"].astype(np.int64) * cut["weight"]
        return (times + region * shifts[costs.sum(axis=1).argmin()]) % self._period

    def _region(self, random: np.random.Generator) -> Array:
        """Blocks that many passengers change between tend to fall on the same side."""
        lengths = self._between.copy()
        lengths.data = random.exponential(size=lengths.nnz) / lengths.data
        nearest = np.argsort(dijkstra(lengths, indices=random.choice(self._of_node)), kind="stable")
        return np.isin(self._of_node, nearest[: 1 + random.integers(self.count // 2 + 1)])

    def _energy(self) -> float:
        """The standard deviation of the cost when a rather busy block is shifted at random."""
        loose = self._loose
        # Parallel arcs, as between the repetitions of two lines, partly cancel, so they are summed first.
        pairs, pair = np.unique(
            loose["tail"].astype(np.int64) * len(self._of_node) + loose["head"], return_inverse=True
        )
        shifts = (
            np.linspace(0, self._period, 13, endpoint=False) + np.linspace(0, 1, 13) ** 2 * self._period / 13
        )
        costs = [
            np.bincount(pair, (shift - loose["offset"]) % loose["period"] * loose["weight"])
            for shift in shifts
        ]
        ends = self._of_node[np.stack(np.divmod(pairs, len(self._of_node)))]
        variance = np.bincount(ends.ravel(), np.tile(np.var(costs, axis=0), 2), self.count)[self._of_node]
        return float(np.sqrt(np.quantile(variance[variance > 0], 0.75))) if variance.any() else 0.0
