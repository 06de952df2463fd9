"""The search's own shortest routes: Dijkstra's algorithm with buckets, from one origin after another."""

import math
from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import inlined, kernel, step, whole
from transitplan.models.timetable.problem import Array, Demand

BUCKETS = 256

# `least` is the lower bound plus any penalty. A way is `flexible` if it can last longer.
WAY = np.dtype(
    [("length", "f8"), ("least", "f8")] + [(name, "i4") for name in ("tail", "head", "flexible", "changes")]
)
# Events with equal distances, and one entry for each bucket, form rings by `before` and `after`.
LABEL = np.dtype([("distance", "f8"), ("way", "i4"), ("before", "i4"), ("after", "i4")], align=True)
ROUTE = np.dtype([("duration", "f8"), ("least", "f8"), ("end", "i8")])


class Ways(NamedTuple):
    """The activities that passengers use, sorted by their tails."""

    period: int
    first: Array
    ways: Array
    fold: Array  # of each event
    bucket_width: float


class Found(NamedTuple):
    """A pair's legs run up to its route's `end`. Each is a flexible way x (period + 1) + its fold."""

    routes: Array
    legs: Array
    folds: Array  # room to work in


@kernel
def route_pairs(network: Ways, demand: Demand, labels: Array, found: Found) -> bool:
    """False if the routes do not fit into `found`."""
    count = whole(0)
    for pair in range(len(demand.origin)):
        if count + len(labels) > len(found.legs):
            return False
        if pair == 0 or demand.origin[pair] != demand.origin[pair - 1]:
            _label_events(network, demand, demand.origin[pair], labels)
        route, stop, last = found.routes[pair], demand.destination[pair], -1
        route.duration = route.least = 0
        for index in range(demand.alightings.first[stop], demand.alightings.first[stop + 1]):
            event, walk = demand.alightings.event[index], demand.alightings.duration[index]
            if labels[event].distance + walk < (route.duration if last >= 0 else np.inf):
                last, route.duration, route.least = event, labels[event].distance + walk, walk
        if last >= 0:
            count = _trace(network, labels, found, pair, last, count)
        route.end = count
    return True


@step
def _label_events(network: Ways, demand: Demand, origin: int, labels: Array) -> None:
    events = len(labels) - BUCKETS
    for index in range(len(labels)):
        labels[index].distance, labels[index].before, labels[index].after = np.inf, index, index
    for index in range(demand.boardings.first[origin], demand.boardings.first[origin + 1]):
        _relax(network, labels, demand.boardings.event[index], demand.boardings.duration[index], whole(-1))
    bucket = empty = 0
    while empty < BUCKETS:
        event = whole(labels[events + bucket].after)
        if event >= events:
            bucket, empty = (bucket + 1) % BUCKETS, empty + 1
            continue
        empty = 0
        _unlink(labels, event)
        for index in range(network.first[event], network.first[event + 1]):
            way = network.ways[index]
            _relax(network, labels, whole(way.head), labels[event].distance + way.length, index)


@inlined
def _relax(network: Ways, labels: Array, event: int, distance: float, way: int) -> None:
    label = labels[event]
    if distance < label.distance:
        _unlink(labels, event)
        ring = len(labels) - BUCKETS + int(distance / network.bucket_width) % BUCKETS
        label.distance, label.way, label.before, label.after = distance, way, labels[ring].before, ring
        labels[label.before].after = labels[ring].before = event


@inlined
def _unlink(labels: Array, event: int) -> None:
    label = labels[event]
    labels[label.before].after, labels[label.after].before = label.after, label.before
    label.before = label.after = event


@step
def _trace(network: Ways, labels: Array, found: Found, pair: int, event: int, count: int) -> int:
    """All legs before a change, or all after it, can be taken a repetition later together.

    So a change comes round as often as the least common multiple of those two frequencies: its fold.
    """
    start, after = count, network.fold[event]
    while labels[event].way >= 0:
        way = network.ways[labels[event].way]
        found.routes[pair].least += way.least
        if way.flexible:
            found.legs[count], found.folds[count - start] = labels[event].way, after
            count += 1
        if way.changes:
            after = math.gcd(after, network.fold[way.tail])
        event = whole(way.tail)
    found.routes[pair].least += labels[event].distance
    before = network.fold[event]
    for index in range(count - 1, start - 1, -1):
        way, fold = network.ways[found.legs[index]], 1
        if way.changes:
            before = math.gcd(before, network.fold[way.tail])
            after = found.folds[index - start]
            fold = before * after // math.gcd(before, after)
        found.legs[index] = found.legs[index] * (network.period + 1) + fold
    return count
