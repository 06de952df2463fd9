"""A route while it is edited: a row of links for the way out and one for the way back, which may be empty.

A row's last cell holds its length.
"""

import math

import numpy as np

from transitplan.models.common.kernels import Array, inlined, kernel, step, whole
from transitplan.models.common.periodic.connections import NONE
from transitplan.models.common.periodic.service import (
    ARRIVAL,
    DEPARTURE,
    MAY_ALIGHT,
    MAY_BOARD,
    ROUNDING_ERROR,
    STOP,
)
from transitplan.models.lines.travel_time.roads import Roads

BROKEN = -1  # as a length: there was no way, or no room


@inlined
def stop_at(roads: Roads, run: Array, call: int) -> int:
    return whole(roads.tail[run[call]] if call < run[-1] else roads.head[run[call - 1]])


@step
def apart(roads: Roads, one: int, other: int) -> float:
    """For comparing only: km where both stops have coordinates, else minutes."""
    east, north = roads.place[one, 0] - roads.place[other, 0], roads.place[one, 1] - roads.place[other, 1]
    if one == other:
        return 0.0
    if math.isnan(east + north):
        return min(roads.quickest[one, other], roads.quickest[other, one])
    return math.sqrt(east * east + north * north)


@step
def nearest_call(roads: Roads, run: Array, stop: int) -> int:
    best, least = 0, np.inf
    for call in range(run[-1] + 1):
        distance = apart(roads, stop_at(roads, run, call), stop)
        if distance < least:
            best, least = call, distance
    return best


@inlined
def _has_room(run: Array, hops: int) -> bool:
    if run[-1] == BROKEN or run[-1] + hops >= len(run):
        run[-1] = BROKEN
    return run[-1] != BROKEN


@step
def append(run: Array, source: Array, first: int, end: int) -> None:
    if _has_room(run, end - first):
        for hop in range(first, end):
            run[run[-1] + hop - first] = source[hop]
        run[-1] += end - first


@step
def append_reversed(roads: Roads, run: Array, source: Array, first: int, end: int) -> bool:
    """Whether all those hops can be driven the other way."""
    for hop in range(first, end):
        if roads.reverse[source[hop]] == NONE:
            return False
    if _has_room(run, end - first):
        for hop in range(first, end):
            run[run[-1] + end - 1 - hop] = roads.reverse[source[hop]]
        run[-1] += end - first
    return True


@kernel
def append_quickest(roads: Roads, run: Array, start: int, end: int) -> None:
    if not math.isfinite(roads.quickest[start, end]):
        run[-1] = BROKEN
        return
    stop, hops = end, 0
    while stop != start:
        stop, hops = roads.tail[roads.last_link[start, stop]], hops + 1
    if _has_room(run, hops):
        stop = end
        for index in range(hops):
            run[run[-1] + hops - 1 - index] = roads.last_link[start, stop]
            stop = roads.tail[roads.last_link[start, stop]]
        run[-1] += hops


@step
def best_twin(roads: Roads, start: int, via: int, end: int) -> int:
    """The stop at or beside `via` that lies best on the way. Without a `via`, the start."""
    best, least = start, np.inf
    if via != NONE:
        for way in range(roads.twins.first[via], roads.twins.first[via + 1]):
            twin = whole(roads.twins.place[way])
            walk = roads.twins.ticks[way] / roads.ticks_per_minute
            minutes = roads.quickest[start, twin] + roads.quickest[twin, end] + walk / 2
            if minutes < least:
                best, least = twin, minutes
    return best


@kernel
def write_calls(roads: Roads, run: Array, calls: Array) -> tuple[float, float]:
    """Returns the run's minutes and km."""
    minutes = km = 0.0
    for call in range(run[-1] + 1):
        stop = calls[call, STOP] = stop_at(roads, run, call)
        calls[call, MAY_ALIGHT] = call > 0
        calls[call, MAY_BOARD] = call < run[-1]
        calls[call, ARRIVAL] = math.ceil(minutes * roads.ticks_per_minute - ROUNDING_ERROR)
        calls[call, DEPARTURE] = calls[call, ARRIVAL]
        if call < run[-1]:
            minutes += roads.dwell[stop] * (call > 0)
            calls[call, DEPARTURE] = math.floor(minutes * roads.ticks_per_minute + ROUNDING_ERROR)
            minutes, km = minutes + roads.minutes[run[call]], km + roads.km[run[call]]
    return minutes, km
