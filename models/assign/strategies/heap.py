"""A binary heap of stops whose costs can be lowered."""

from typing import NamedTuple

import numpy as np

from transitplan.models.assign.problem import Floats, Indices
from transitplan.models.common.kernels import inlined

ABSENT = -1


class Heap(NamedTuple):
    size: Indices  # one element, so that kernels can change it
    stops: Indices
    costs: Floats
    place_of: Indices


def new_heap(stop_count: int) -> Heap:
    places = np.full(stop_count, ABSENT, np.int32)
    return Heap(np.zeros(1, np.int32), np.empty_like(places), np.empty(stop_count), places)


@inlined
def push(heap: Heap, stop: int, cost: float) -> None:
    """Add the stop, or lower its cost."""
    place = heap.place_of[stop]
    if place == ABSENT:
        place = heap.size[0]
        heap.size[0] += 1
    while place > 0:
        parent = (place - 1) >> 1
        if heap.costs[parent] <= cost:
            break
        _put(heap, place, heap.stops[parent], heap.costs[parent])
        place = parent
    _put(heap, place, stop, cost)


@inlined
def pop(heap: Heap) -> int:
    cheapest = heap.stops[0]
    heap.size[0] -= 1
    last = heap.size[0]
    place, cost = 0, heap.costs[last]
    while 2 * place + 1 < last:
        child = 2 * place + 1
        child += heap.costs[child + 1] < heap.costs[child]
        if heap.costs[child] >= cost:
            break
        _put(heap, place, heap.stops[child], heap.costs[child])
        place = child
    _put(heap, place, heap.stops[last], cost)
    heap.place_of[cheapest] = ABSENT
    return cheapest


@inlined
def _put(heap: Heap, place: int, stop: int, cost: float) -> None:
    heap.stops[place] = stop
    heap.costs[place] = cost
    heap.place_of[stop] = place
