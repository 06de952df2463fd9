"""Kernels that copy, measure and fit the stops of a route. A route never calls at a stop twice.

`place` is `NOWHERE` for every stop before and after each of them.
"""

import math

from transitplan.models.common.kernels import Array, below, chance, inlined
from transitplan.models.lines.routes.arrays import NOWHERE, Roads, Routes

# Where a longer route is not simply better: the share of drafts that get one more stop.
ONE_MORE_STOP = 0.2
# A growing route this often takes the more direct of two next stops, seen from some stops back.
GROWS_DIRECTLY, LOOK_BACK = 0.7, 5
TRIES_TO_GROW = 4


@inlined
def fit(roads: Roads, routes: Routes, draft: int, old_size: int, place: Array, dice: Array) -> None:
    """Cut or grow the draft at its ends. More stops never hurt, unless route time or ends are limited."""
    size, wanted = routes.size[draft], roads.most_stops
    if roads.most_route_minutes < math.inf or len(roads.ends) < len(place):
        wanted = (old_size if below(dice, 2) else size) + (chance(dice) < ONE_MORE_STOP)
    wanted = min(max(wanted, roads.fewest_stops), roads.most_stops)
    if below(dice, 2):
        _reverse(routes, draft)
    if size > wanted:
        routes.size[draft] -= below(dice, size - wanted + 1) if below(dice, 2) else 0
        _reverse(routes, draft)
        routes.size[draft] = wanted
    elif size < wanted:
        mark(routes, draft, place)
        for _ in range(2):
            _grow(roads, routes, draft, wanted, place, dice)
            _reverse(routes, draft)
        unmark(routes, draft, place)
    measure(roads, routes, draft)


@inlined
def _grow(roads: Roads, routes: Routes, draft: int, wanted: int, place: Array, dice: Array) -> None:
    size, failures = routes.size[draft], 0
    while size < wanted and failures < TRIES_TO_GROW:
        here = routes.stops[draft, size - 1]
        there = neighbour(roads, here, dice)
        if chance(dice) < GROWS_DIRECTLY:
            other, behind = neighbour(roads, here, dice), routes.stops[draft, max(size - LOOK_BACK, 0)]
            detour = roads.minutes[here, there] - roads.least_minutes[behind, there]
            more_direct = roads.minutes[here, other] - roads.least_minutes[behind, other] < detour
            if place[other] == NOWHERE and (more_direct or place[there] != NOWHERE):
                there = other
        if place[there] == NOWHERE:
            routes.stops[draft, size], place[there], size, failures = there, size, size + 1, 0
        else:
            failures += 1
    routes.size[draft] = size


@inlined
def measure(roads: Roads, routes: Routes, route: int) -> None:
    minutes = 0.0
    for call in range(1, routes.size[route]):
        tail, head = routes.stops[route, call - 1], routes.stops[route, call]
        routes.units[route, call] = roads.units[tail, head]
        minutes += roads.minutes[tail, head]
    routes.minutes[route] = minutes


@inlined
def flaws(roads: Roads, routes: Routes, route: int) -> int:
    """The stops that it lacks, and its ends where no route may end."""
    first, last = routes.stops[route, 0], routes.stops[route, routes.size[route] - 1]
    wrong_ends = (not roads.may_end[first]) + (not roads.may_end[last])
    return max(roads.fewest_stops - routes.size[route], 0) + wrong_ends


@inlined
def are_same(routes: Routes, one: int, other: int) -> bool:
    size, stops = routes.size[one], routes.stops
    forwards = backwards = size == routes.size[other]
    for call in range(size if forwards else 0):
        forwards &= stops[one, call] == stops[other, call]
        backwards &= stops[one, call] == stops[other, size - 1 - call]
    return forwards or backwards


@inlined
def copy(routes: Routes, source: int, target: int, backwards: bool) -> None:
    """The stops alone, which leaves the target to be measured."""
    size = routes.size[target] = routes.size[source]
    for call in range(size):
        routes.stops[target, call] = routes.stops[source, size - 1 - call if backwards else call]


@inlined
def mark(routes: Routes, route: int, place: Array) -> None:
    for call in range(routes.size[route]):
        place[routes.stops[route, call]] = call


@inlined
def unmark(routes: Routes, route: int, place: Array) -> None:
    for call in range(routes.size[route]):
        place[routes.stops[route, call]] = NOWHERE


@inlined
def neighbour(roads: Roads, stop: int, dice: Array) -> int:
    return roads.neighbour[roads.start[stop] + below(dice, roads.start[stop + 1] - roads.start[stop])]


@inlined
def _reverse(routes: Routes, route: int) -> None:
    stops, last = routes.stops, routes.size[route] - 1
    for call in range((last + 1) // 2):
        stops[route, call], stops[route, last - call] = stops[route, last - call], stops[route, call]
