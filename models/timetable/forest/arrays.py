"""The forest as its kernels read it, and the way between its times and the nodes'.

A member's time leaves out the least steps from its root, so it is its parent's plus a number of units.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from transitplan.models.common.vectors import LONG_WIDTH, WIDTH
from transitplan.models.timetable.forest.spanning import Spanning
from transitplan.models.timetable.problem import Array, row_starts

NEVER = 1e30
SHAPE_LENGTH = 3 * LONG_WIDTH

# The cost of each number of units lies at `first_cost` in `Forest.costs`. It includes `slope` a unit.
MEMBER = np.dtype([("parent", "u4"), ("first_cost", "u4"), ("choices", "u4"), ("slope", "f4")])
# What a link costs its `owner` at time t: weight x shapes[at + t - time of other].
TERM = np.dtype([("owner", "u4"), ("other", "u4"), ("at", "u4"), ("weight", "f4")])
TIE = np.dtype([("tree", "u4"), ("weight", "f4")])


class Forest(NamedTuple):
    period: int
    first_member: Array  # of each tree: its root
    members: Array
    costs: Array
    first_term: Array  # of each member
    terms: Array  # of the links between two trees, once for each end
    shapes: Array
    first_chord: Array  # of each tree
    chords: Array  # the terms of links within a tree
    first_tie: Array  # of each tree
    ties: Array  # the weight of all links to another tree, the heaviest first


class Reduction:
    def __init__(self, spanning: Spanning) -> None:
        self._spanning, members = spanning, spanning.members
        self._least_time = spanning.from_above(spanning.least_step)
        is_root = spanning.parent[members] < 0
        self._tree = np.cumsum(is_root) - 1

        # Each member's units, the cheapest first.
        between = np.flatnonzero(spanning.member_of >= 0)
        units = np.repeat(between, spanning.span[between])
        self._unit_node = units[np.lexsort((spanning.price[units], spanning.member_of[units]))]
        self._unit_member = spanning.member_of[self._unit_node]
        self._first_unit = row_starts(self._unit_member, len(members))
        self._unit_rank = np.arange(len(units)) - self._first_unit[self._unit_member]

        tops = between[np.isin(spanning.parent[between], members)]
        self._parent = np.arange(len(members))
        self._parent[spanning.member_of[tops]] = spanning.member_of[spanning.parent[tops]]
        self.forest = self._forest(np.r_[np.flatnonzero(is_root), len(members)])

    def member_times(self, node_times: Array) -> Array:
        spanning = self._spanning
        return ((node_times - self._least_time)[spanning.members] % spanning.period).astype(np.int32)

    def node_times(self, member_times: Array) -> Array:
        spanning = self._spanning
        units = (member_times - member_times[self._parent]) % spanning.period
        steps = np.where(spanning.member_of < 0, spanning.span * (spanning.price < 0), 0)
        steps += np.bincount(
            self._unit_node[self._unit_rank < units[self._unit_member]], minlength=len(steps)
        )
        roots = self.forest.first_member[:-1]
        steps[spanning.members[roots]] = member_times[roots]
        return (self._least_time + spanning.from_above(steps)) % spanning.period

    def _forest(self, first_member: Array) -> Forest:
        links, trees = self._spanning.links, len(first_member) - 1
        tail, head = (self._tree[self._spanning.member_of[links[end]]] for end in ("tail", "head"))
        inner, outer = tail == head, tail != head
        members, costs = self._members(links[inner])
        penalty = self._penalty(np.r_[tail, head], trees)
        terms = np.r_[self._terms(links[outer], 1, penalty), self._terms(links[outer], -1, penalty)]
        terms, chords = (
            np.sort(each, order="owner") for each in (terms, self._terms(links[inner], 1, penalty))
        )
        return Forest(
            self._spanning.period,
            first_member.astype(np.uint32),
            members,
            costs,
            row_starts(terms["owner"], len(members)).astype(np.uint32),
            terms,
            _shapes(self._spanning.period),
            row_starts(self._tree[chords["owner"]], trees).astype(np.uint32),
            chords,
            *_ties(tail[outer], head[outer], abs(links["weight"][outer]), trees),
        )

    def _members(self, chords: Array) -> tuple[Array, Array]:
        """A chord's weight is a slope on the units between its ends, which is exact until it wraps."""
        spanning, count = self._spanning, len(self._spanning.parent)
        pull = np.bincount(chords["head"], chords["weight"], count)
        members = np.zeros(len(spanning.members), MEMBER)
        members["slope"] = spanning.from_below(pull - np.bincount(chords["tail"], chords["weight"], count))[
            spanning.members
        ]
        members["parent"], members["choices"] = self._parent, np.diff(self._first_unit) + 1
        room = np.where(members["choices"] > WIDTH, LONG_WIDTH, WIDTH)
        members["first_cost"] = np.cumsum(room) - room
        spent = np.cumsum(np.r_[0, spanning.price[self._unit_node] + members["slope"][self._unit_member]])
        costs = np.full(room.sum(), NEVER, np.float32)
        costs[members["first_cost"]] = 0
        costs[members["first_cost"][self._unit_member] + self._unit_rank + 1] = (
            spent[1:] - spent[self._first_unit[self._unit_member]]
        )
        return members, costs

    def _penalty(self, tree_of_end: Array, trees: int) -> float:
        """For a broken bound: more than any tree can gain, yet small enough to be added in 32 bits."""
        spanning = self._spanning
        links = np.bincount(tree_of_end, np.tile(abs(spanning.links["weight"]), 2), trees) * spanning.period
        units = np.bincount(self._tree[self._unit_member], abs(spanning.price[self._unit_node]), trees)
        return float((links + units).max()) + 1

    def _terms(self, links: Array, sign: int, penalty: float) -> Array:
        """As seen from the heads or, with a sign of -1, the tails. A bounded link with a weight gives two."""
        period, member_of = self._spanning.period, self._spanning.member_of
        offset = (
            links["offset"].astype(int) + self._least_time[links["tail"]] - self._least_time[links["head"]]
        )
        slack = np.zeros(len(links), TERM)
        slack["owner"], slack["other"] = (member_of[links[end]] for end in ("head", "tail")[::sign])
        slack["at"], slack["weight"] = (
            (sign < 0) * SHAPE_LENGTH + period + -sign * offset % period,
            links["weight"],
        )
        bound = slack.copy()
        bound["at"] += 2 * SHAPE_LENGTH * (links["span"].astype(np.uint32) + 1)
        bound["weight"] = penalty
        return np.r_[slack[links["weight"] != 0], bound[links["penalty"] > 0]]


def _shapes(period: int) -> Array:
    """The slack, and then for each span whether the slack exceeds it; each as time rises and as it falls."""
    slack = np.outer([1, -1], np.arange(SHAPE_LENGTH)) % period
    return np.array([slack, *(slack > span for span in range(period))], np.float32).ravel()


def _ties(one: Array, other: Array, weights: Array, trees: int) -> tuple[Array, Array]:
    between = sparse.csr_array((weights, (one, other)), (trees, trees))
    pairs = (between + between.T).tocoo()
    ties = np.zeros(pairs.nnz, TIE)
    ties["tree"], ties["weight"] = pairs.col, pairs.data
    return row_starts(pairs.row, trees).astype(np.uint32), ties[np.lexsort((-pairs.data, pairs.row))]
