"""A lower bound on the weighted slack, from cycles whose lower bounds do not add up to whole periods.

If a cycle is r short, its forward slack F and backward slack B keep (T - r) F + r B >= r (T - r). Any sum of
such inequalities that puts no more on an arc than its weight is a lower bound.
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.graph.arcs import make_arcs, slacks, weighted_keys
from transitplan.models.timetable.graph.nodes import tie_fixed
from transitplan.models.timetable.problem import Array, Problem

TINY = 1e-9
TREES = 40
PACKING_ROUNDS = 12
SHARE_A_TREE = 0.4  # the rest of the weights is left for later trees, which may have better cycles


def slack_bound(problem: Problem, deadline: Deadline) -> float:
    nodes, random = tie_fixed(problem), np.random.default_rng(0)
    weighted = weighted_keys(problem, nodes)
    arcs, weights = make_arcs(nodes, weighted.keys), weighted.passengers
    loops = arcs["tail"] == arcs["head"]
    bound = float(weights[loops] @ slacks(arcs[loops], np.zeros(nodes.count, np.int64)))
    arcs, left = arcs[~loops], weights[~loops]
    for _ in range(TREES if len(arcs) else 0):
        cycles = _fundamental_cycles(arcs, _forest(arcs, 1 / (left + TINY), nodes.count, random))
        short = -(cycles @ arcs["offset"].astype(np.float64)) % problem.period
        gain, used = _pack(cycles[np.flatnonzero(short)], short[short > 0], left, problem.period)
        if deadline():
            return bound + gain
        bound, left = bound + SHARE_A_TREE * gain, np.maximum(left - SHARE_A_TREE * used, 0)
    return bound


def _forest(arcs: Array, lengths: Array, count: int, random: np.random.Generator) -> Array:
    """Shortest paths from a random root in each connected part: each node's arc towards the root, or -1."""

    def pair_of(one: Array, other: Array) -> Array:
        return np.minimum(one, other).astype(np.int64) * count + np.maximum(one, other)

    order = np.argsort(lengths, kind="stable")
    pairs, first = np.unique(pair_of(arcs["tail"], arcs["head"])[order], return_index=True)
    graph = sparse.csr_array((lengths[order[first]], np.divmod(pairs, count)), (count, count))
    part, shuffled = connected_components(graph, directed=False)[1], random.permutation(count)
    roots = shuffled[np.unique(part[shuffled], return_index=True)[1]]
    _, parent, _ = dijkstra(graph, directed=False, indices=roots, min_only=True, return_predecessors=True)
    upward, child = np.full(count, -1), np.flatnonzero(parent >= 0)
    upward[child] = order[first][np.searchsorted(pairs, pair_of(child, parent[child]))]
    return upward


def _fundamental_cycles(arcs: Array, upward: Array) -> sparse.csr_array:
    """A row for each arc outside the forest, with 1 for its cycle's forward arcs and -1 for the others."""
    tail, head = arcs["tail"].astype(np.int64), arcs["head"].astype(np.int64)
    count, child = len(upward), np.flatnonzero(upward >= 0)
    arc = upward[child]
    paths = sparse.csr_array((np.where(head[arc] == child, 1.0, -1.0), (child, arc)), (count, len(arcs)))
    ancestor = sparse.csr_array((np.ones(len(child)), (child, tail[arc] + head[arc] - child)), (count, count))
    while ancestor.nnz:
        paths, ancestor = paths + ancestor @ paths, ancestor @ ancestor
    chords = np.setdiff1d(np.arange(len(arcs)), arc)
    return sparse.eye_array(len(arcs), format="csr")[chords] + paths[tail[chords]] - paths[head[chords]]


def _pack(cycles: sparse.csr_array, short: Array, weights: Array, period: int) -> tuple[float, Array]:
    """The bound that the cycles give, and what they use of each weight."""
    if not len(short):
        return 0.0, np.zeros(len(weights))
    use, of_entry = cycles.copy(), np.repeat(short, np.diff(cycles.indptr))
    use.data = np.where(use.data > 0, period - of_entry, of_entry)
    gains = short * (period - short)
    amounts = (gains / (use @ (1 / (weights + TINY)))) ** 2
    for _ in range(PACKING_ROUNDS):
        room = weights / np.maximum(use.T @ amounts, 1e-100)
        amounts *= np.minimum.reduceat(room[use.indices], use.indptr[:-1])
    return float(gains @ amounts), use.T @ amounts
