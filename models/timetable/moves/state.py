"""One timetable on its way through the search, and the room that its moves work in."""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import below, inlined
from transitplan.models.common.vectors import WIDTH
from transitplan.models.timetable.graph.arcs import Graph
from transitplan.models.timetable.problem import Array

LARGEST_TREE = 256
MOST_SHIFTS = 4 * WIDTH
NOISE_DRAWS = 4096

# A tree member's shift differs from its parent's by `least` to `most`, at a cost of `slope` a unit.
# `lead` is its shift less the root's, without wrapping.
MEMBER = np.dtype(
    [("node", "u4"), ("slope", "f4")]
    + [(name, "i4") for name in ("parent", "least", "most", "lead", "shift")]
)


class SearchState(NamedTuple):
    times: Array
    dice: Array
    noise: Array
    members: Array  # the nodes that the current move shifts
    place: Array  # of each node among the members, or -1
    cut: Array  # ends whose arcs the current move must look at again
    stride: int
    rows: Array  # for each member, a cost for each shift
    spare: Array
    counting: Array
    shifts: Array


def make_state(graph: Graph, times: Array, random: np.random.Generator) -> SearchState:
    stride = max(-(-graph.period // WIDTH) * WIDTH, MOST_SHIFTS)
    return SearchState(
        times=times.astype(np.int64),
        dice=random.integers(2**63, size=1, dtype=np.uint64),
        noise=random.gumbel(size=NOISE_DRAWS + stride).astype(np.float32),
        members=np.zeros(len(times), MEMBER),
        place=np.full(len(times), -1, np.int32),
        cut=np.empty(len(graph.ends), np.int64),
        stride=stride,
        rows=aligned_floats((LARGEST_TREE + 1) * stride),
        spare=aligned_floats(3 * stride + 2 * WIDTH),
        counting=np.arange(stride, dtype=np.float32),
        shifts=aligned_floats(MOST_SHIFTS),
    )


def aligned_floats(count: int) -> Array:
    """Zeros that begin on a cache line, where vectors are read and written fastest."""
    floats = np.zeros(count + WIDTH, np.float32)
    return floats[-floats.ctypes.data // 4 % WIDTH :][:count]


@inlined
def enlist(state: SearchState, size: int, node: int) -> int:
    state.members[size].node = node
    state.place[node] = size
    return size + 1


@inlined
def draw(state: SearchState, costs: Array, start: int, count: int, temperature: float) -> int:
    """One of `count` costs, each as likely as exp(-cost / temperature): the cheapest after Gumbel noise."""
    noise = below(state.dice, NOISE_DRAWS)
    chosen, cheapest = 0, np.inf
    for index in range(count):
        cost = costs[np.uint64(start + index)] - temperature * state.noise[np.uint64(noise + index)]
        if cost < cheapest:
            chosen, cheapest = index, cost
    return chosen
