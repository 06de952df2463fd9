"""The best of all ways to move any set of nodes a little later, which is a minimum cut.

It finds gains that need parts of many lines to move at once, which annealing a tree at a time does not.
"""

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.graph.arcs import Graph, slacks
from transitplan.models.timetable.problem import Array

AMOUNTS = (1, 2, 3)
ALL_WEIGHT = 2**36  # the flow is in whole numbers, to which the weights are scaled
UNCUTTABLE = 2**44


def polish(graph: Graph, times: Array, deadline: Deadline) -> Array:
    """Times whose weighted slack is no more, and that break no further bound."""
    arcs = graph.arcs[graph.arcs["tail"] != graph.arcs["head"]]
    weights, untried = arcs["weight"].astype(np.float64), list(AMOUNTS)
    while untried and weights.any() and not deadline():
        moved = (times + untried[0] * _best_set(arcs, times, untried[0])) % graph.period
        if weights @ slacks(arcs, moved) < weights @ slacks(arcs, times):
            times, untried = moved, list(AMOUNTS)
        else:
            del untried[0]
    return times


def _best_set(arcs: Array, times: Array, amount: int) -> Array:
    """Whether each node is in it."""
    slack, count = slacks(arcs, times), len(times)
    weights = np.rint(arcs["weight"] * (ALL_WEIGHT / abs(arcs["weight"]).sum(dtype=np.float64))).astype(
        np.int64
    )

    def change(by: int) -> Array:
        after = (slack + by) % arcs["period"].astype(np.int64)
        return np.where(
            (after > arcs["span"]) & (slack <= arcs["span"]), UNCUTTABLE, weights * (after - slack)
        )

    tail_alone, head_alone = change(-amount), change(amount)
    # A cut cannot price an arc that gains more one way than it loses the other, so its gain is understated.
    tail_gain = np.clip(np.minimum(-tail_alone, head_alone), 0, None)
    head_gain = np.clip(np.minimum(-head_alone, tail_alone), 0, None)
    surplus = np.zeros(count, np.int64)
    np.add.at(surplus, arcs["tail"], tail_gain - head_gain)
    np.add.at(surplus, arcs["head"], head_gain - tail_gain)

    source, sink, nodes = count, count + 1, np.arange(count)
    tails = np.r_[arcs["tail"], arcs["head"], np.where(surplus > 0, source, nodes), source]
    heads = np.r_[arcs["head"], arcs["tail"], np.where(surplus > 0, nodes, sink), sink]
    room = np.r_[tail_alone - head_gain, head_alone - tail_gain, abs(surplus), 1]
    flow = SimpleMaxFlow()
    flow.add_arcs_with_capacity(tails[room > 0], heads[room > 0], room[room > 0])
    flow.solve(source, sink)
    return np.isin(nodes, flow.get_source_side_min_cut())
