"""The coarse shape of a graph, which sets the search's temperatures and its regions."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from transitplan.models.timetable.graph.arcs import Graph, is_tight, slacks
from transitplan.models.timetable.problem import Array

SHIFTS_TRIED = 30
NODES_A_MOVE = 30
FEWEST_BLOCKS = 12
# Points of the period that no frequency lines up with: multiples of the golden ratio.
SAMPLE_PHASES = np.arange(1, 14) * 0.6180339887 % 1


class Blocks:
    """A block is held together by tight arcs: typically one direction of a line."""

    def __init__(self, graph: Graph) -> None:
        self._period, nodes = graph.period, len(graph.first_loose)
        arcs = graph.arcs[graph.arcs["tail"] != graph.arcs["head"]]
        holds = is_tight(arcs, graph.period)
        tight, self._loose = arcs[holds], arcs[~holds & (arcs["weight"] > 0)]
        joins = sparse.coo_array((np.ones(len(tight)), (tight["tail"], tight["head"])), (nodes, nodes))
        self.count, self.of_node = connected_components(joins, directed=False)
        ends = self.of_node[self._loose["tail"]], self.of_node[self._loose["head"]]
        swing = self._loose["weight"].astype(np.float64) * self._loose["period"]
        between = sparse.coo_array((swing, ends), (self.count, self.count))
        self._between = (between + between.T).tocsr()
        self.energy = self._energy() or float((tight["weight"] * tight["span"]).max(initial=1))

    def among(self, nodes: Array) -> int:
        """How many blocks these nodes belong to; a very large one counts several times."""
        blocks = np.count_nonzero(np.bincount(self.of_node[nodes]))
        return max(int(blocks), len(nodes) // NODES_A_MOVE, FEWEST_BLOCKS)

    def nearness(self, random: np.random.Generator) -> Array:
        """For each node, its block's place in an order that spreads from a random one along busy changes."""
        lengths = self._between.copy()
        lengths.data = random.exponential(size=lengths.nnz) / lengths.data
        order = np.argsort(dijkstra(lengths, indices=random.choice(self.of_node)), kind="stable")
        return np.argsort(order)[self.of_node]

    def graft(self, parent: Array, donor: Array, region: Array) -> Array:
        """The parent's times, but in the region the donor's, shifted to fit best."""
        times = np.where(region, donor, parent)
        cut = self._loose[region[self._loose["tail"]] != region[self._loose["head"]]]
        slack, sign = slacks(cut, times), np.where(region[cut["head"]], 1, -1)
        shifts = np.r_[0, (-sign * slack)[np.argsort(-cut["weight"], kind="stable")[:SHIFTS_TRIED]]]
        costs = (slack + np.outer(shifts, sign)) % cut["period"].astype(np.int64) * cut["weight"]
        return (times + region * shifts[costs.sum(axis=1).argmin()]) % self._period

    def _energy(self) -> float:
        """The standard deviation of the cost when a rather busy block is shifted at random."""
        loose, nodes = self._loose, len(self.of_node)
        # Parallel arcs, as between the repetitions of two lines, partly cancel, so they are summed first.
        pairs, pair = np.unique(loose["tail"].astype(np.int64) * nodes + loose["head"], return_inverse=True)
        slack = (SAMPLE_PHASES[:, None] * self._period - loose["offset"]) % loose["period"]
        of_pair = np.var([np.bincount(pair, row * loose["weight"]) for row in slack], axis=0)
        ends = self.of_node[np.concatenate(np.divmod(pairs, nodes))]
        variance = np.bincount(ends, np.tile(of_pair, 2), self.count)[self.of_node]
        return float(np.sqrt(np.quantile(variance[variance > 0], 0.75))) if variance.any() else 0.0
