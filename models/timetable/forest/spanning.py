"""A spanning forest of the tight arcs, and the nodes of it that need a time of their own."""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components, depth_first_order, minimum_spanning_tree

from transitplan.models.timetable.graph.arcs import Graph, is_tight
from transitplan.models.timetable.problem import Array


class Spanning:
    """A node's time is its parent's, plus `least_step`, plus up to `span` units at a `price` each.

    `links` are the arcs outside the forest. Nodes that have one are *members*, as are roots and forks.
    The units between two members are spent on the cheapest arcs, so the nodes there need no time.
    """

    def __init__(self, graph: Graph) -> None:
        self.period, count = graph.period, len(graph.first_loose)
        arcs = graph.arcs[graph.arcs["tail"] != graph.arcs["head"]]
        arcs = arcs[(arcs["weight"] != 0) | (arcs["penalty"] > 0)]
        in_forest = _narrowest_forest(arcs, count, self.period)
        edges, self.links = arcs[in_forest], arcs[~in_forest]
        self.order, self.parent = _hang_up(edges, self._at_ends(abs(self.links["weight"]), count))
        self.edge_count = len(edges)

        leads_down = self.parent[edges["head"]] == edges["tail"]
        lower_end = np.where(leads_down, edges["head"], edges["tail"])
        self.span, self.least_step = np.zeros((2, count), np.int64)
        self.span[lower_end] = edges["span"]
        self.least_step[lower_end] = np.where(leads_down, edges["offset"], -edges["offset"] - edges["span"])
        self.price = np.zeros(count)
        self.price[lower_end] = np.where(leads_down, edges["weight"], -edges["weight"])

        self.members, self.member_of = self._find_members(self._at_ends(np.ones(len(self.links)), count) > 0)

    def from_above(self, values: Array) -> Array:
        """For each node, the sum over it and all nodes above it."""
        sums, parents = [*values.tolist(), 0], self.parent.tolist()
        for node in self.order.tolist():
            sums[node] += sums[parents[node]]
        return np.array(sums[:-1])

    def from_below(self, values: Array) -> Array:
        """For each node, the sum over it and all nodes below it."""
        sums, parents = [*values.tolist(), 0], self.parent.tolist()
        for node in self.order[::-1].tolist():
            sums[parents[node]] += sums[node]
        return np.array(sums[:-1])

    def _at_ends(self, values: Array, count: int) -> Array:
        return np.bincount(np.r_[self.links["tail"], self.links["head"]], np.tile(values, 2), count)

    def _find_members(self, is_linked: Array) -> tuple[Array, Array]:
        """The members, each tree's in a row; and for each node the member that it leads to, or -1."""
        is_root, matters = self.parent < 0, self.from_below(is_linked.astype(int)) > 0
        branches = np.bincount(self.parent[matters & ~is_root], minlength=len(is_root))
        is_member, units = is_root | is_linked | (branches > 1), self.span.copy()
        for node in self.order[(matters & ~is_root)[self.order]].tolist():
            units[node] += 0 if is_member[self.parent[node]] else units[self.parent[node]]
            # Two members must stay less than a period apart, or their times would not tell how far.
            is_member[node] |= 2 * units[node] >= self.period
        members, member_of = self.order[is_member[self.order]], np.full(len(is_root), -1)
        member_of[members] = np.arange(len(members))
        for node in self.order[(matters & ~is_root)[self.order]][::-1].tolist():
            if not is_member[self.parent[node]]:
                member_of[self.parent[node]] = member_of[node]
        return members, member_of


def _narrowest_forest(arcs: Array, count: int, period: int) -> Array:
    """Whether each arc is in it."""
    tight = np.flatnonzero(is_tight(arcs, period))
    tight = tight[np.argsort(arcs["span"][tight], kind="stable")]
    ends = np.sort([arcs["tail"][tight], arcs["head"][tight]], axis=0).astype(np.int32)
    single = np.flatnonzero(~pd.MultiIndex.from_arrays(ends).duplicated())
    # An edge's length is its rank, which tells afterwards which arc it was.
    forest = minimum_spanning_tree(sparse.csr_array((single + 1.0, tuple(ends[:, single])), (count, count)))
    return np.isin(np.arange(len(arcs)), tight[forest.data.astype(int) - 1])


def _hang_up(edges: Array, business: Array) -> tuple[Array, Array]:
    """The nodes depth first from each tree's busiest, and each node's parent or -1."""
    count = len(business)
    joins = sparse.coo_array((np.ones(len(edges)), (edges["tail"], edges["head"])), (count + 1, count + 1))
    tree = connected_components(joins, directed=False)[1][:count]
    roots = pd.Series(business).groupby(tree).idxmax().to_numpy()
    joins += sparse.coo_array((np.ones(len(roots)), (np.full(len(roots), count), roots)), joins.shape)
    order, parent = depth_first_order(joins, count, directed=False)
    return order[1:].astype(np.int64), np.where(parent == count, -1, parent)[:count].astype(np.int64)
