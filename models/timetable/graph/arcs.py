"""What the moves work on: nodes, and arcs that stand for all alike activities between two of them."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common import vectors
from transitplan.models.common.kernels import inlined
from transitplan.models.timetable.graph.nodes import Nodes
from transitplan.models.timetable.problem import Array, Problem, row_starts

FORBIDDEN = 1e25

# An arc's slack is (time of head - time of tail - offset) mod period. A change between frequent lines
# comes round several times in the timetable's period, so its arc has a shorter one.
ARC = np.dtype(
    [("tail", "u4"), ("head", "u4")]
    + [(name, "f4") for name in ("offset", "period", "frequency", "span", "weight", "penalty")]
)
END = np.dtype([("arc", "u4"), ("other", "u4"), ("sign", "i4")])  # the sign is 1 at the head, -1 at the tail


class Graph(NamedTuple):
    """A node's ends run from `first` to the next node's. Those of tight arcs come before `first_loose`."""

    period: int
    arcs: Array
    ends: Array
    first: Array
    first_loose: Array


@dataclass(frozen=True)
class Weights:
    """Where a key is listed more than once, its passengers add up."""

    keys: Array
    passengers: Array

    def __add__(self, other: "Weights") -> "Weights":
        return Weights(np.r_[self.keys, other.keys], np.r_[self.passengers, other.passengers])


def arc_keys(problem: Problem, nodes: Nodes, activities: Array, fold: Array | int = 1) -> Array:
    """Numbers that are equal for activities that always have the same slack."""
    tail, head = problem.tail[activities], problem.head[activities]
    offset = (problem.lower[activities] + nodes.offset[tail] - nodes.offset[head]) % (problem.period // fold)
    parts = (nodes.of_event[tail], nodes.of_event[head], offset, fold)
    return np.ravel_multi_index(parts, _key_shape(nodes))


def weighted_keys(problem: Problem, nodes: Nodes) -> Weights:
    """The activities' own weights, with each key listed once."""
    weighted = np.flatnonzero(problem.weight)
    places, keys = pd.factorize(arc_keys(problem, nodes, weighted))
    return Weights(keys, np.bincount(places, problem.weight[weighted]).astype(np.float64))


def make_arcs(nodes: Nodes, keys: Array) -> Array:
    """Arcs without bounds or weights."""
    arcs = np.zeros(len(keys), ARC)
    arcs["tail"], arcs["head"], arcs["offset"], fold = np.unravel_index(keys, _key_shape(nodes))
    arcs["period"], arcs["frequency"] = nodes.period // fold, fold / nodes.period
    arcs["span"] = arcs["period"] - 1
    return arcs


def make_graph(nodes: Nodes, arcs: Array) -> Graph:
    kept = np.flatnonzero(arcs["tail"] != arcs["head"])
    tail, head = arcs["tail"][kept], arcs["head"][kept]
    ends = np.empty(2 * len(kept), END)
    ends["arc"], ends["other"], ends["sign"] = (
        np.tile(kept, 2),
        np.r_[tail, head],
        np.repeat([1, -1], len(kept)),
    )
    loose = ~is_tight(arcs, nodes.period)
    rows = 2 * np.r_[head, tail].astype(np.int64) + loose[ends["arc"]]
    starts = row_starts(rows, 2 * nodes.count)
    return Graph(
        nodes.period, arcs, ends[np.argsort(rows, kind="stable")], starts[::2].copy(), starts[1::2].copy()
    )


def slacks(arcs: Array, times: Array) -> Array:
    return (times[arcs["head"]] - times[arcs["tail"]] - arcs["offset"].astype(np.int64)) % arcs[
        "period"
    ].astype(np.int64)


def is_tight(arcs: Array, period: int) -> Array:
    """Drives and waits are; changes and most headways are loose."""
    return (arcs["penalty"] > 0) & (2 * arcs["span"] < period)


def _key_shape(nodes: Nodes) -> tuple[int, ...]:
    return nodes.count, nodes.count, nodes.period, nodes.period + 1


@inlined
def wrap(arc: Any, slack: float) -> float:
    # Quicker than %. The half keeps rounding errors away from the multiples of the period.
    return np.float32(slack) - arc.period * np.floor((np.float32(slack) + np.float32(0.5)) * arc.frequency)


@inlined
def slack_of(arc: Any, times: Array) -> float:
    return wrap(arc, np.float32(times[arc.head] - times[arc.tail]) - arc.offset)


@inlined
def wrap_vector(arc: Any, slack: Any) -> Any:
    return slack - vectors.floor((slack + 0.5) * arc.frequency) * arc.period


@inlined
def cost_vector(arc: Any, slack: Any) -> Any:
    return slack * arc.weight + vectors.above(slack, arc.span) * arc.penalty
