"""Kernels that draft random changes to routes."""

from transitplan.models.common.kernels import Array, below, chance, inlined, step, whole
from transitplan.models.lines.routes.arrays import NOWHERE, Roads, Routes
from transitplan.models.lines.routes.drafts import copy, fit, mark, neighbour, unmark

# The kinds of move, as a random number between 0 and 1 falls below each. The rest draw a whole new route.
REDRAW_END, WANDER, HEAD_FOR_GOAL = 0.33, 0.9, 0.98
# The chance of one more stop, in an end that is cut off and in a way that wanders.
CUTS_ON, WANDERS_ON = 0.65, 0.55
SHORTEST_WANDER = 2
# The chance to go on backwards where a way rejoins the route: midway, and at its last stop.
TURNS_BACK, TURNS_BACK_AT_END = 0.15, 0.5


@inlined
def vary(roads: Roads, routes: Routes, route: int, draft: int, place: Array, dice: Array) -> bool:
    """Whether there is a draft."""
    size, kind = routes.size[route], chance(dice)
    copy(routes, route, draft, below(dice, 2) == 1)
    if kind < REDRAW_END:
        routes.size[draft] = max(size - _few(dice, CUTS_ON), 1)
    else:
        if kind > HEAD_FOR_GOAL:
            routes.stops[draft, 0], routes.size[draft] = roads.ends[below(dice, len(roads.ends))], 1
        goal = NOWHERE if kind < WANDER else roads.ends[below(dice, len(roads.ends))]
        if not _divert(roads, routes, draft, place, dice, goal):
            return False
    fit(roads, routes, draft, size, place, dice)
    return True


@inlined
def _divert(roads: Roads, routes: Routes, draft: int, place: Array, dice: Array, goal: int) -> bool:
    """Leave the route, at random or towards a goal, and rejoin it further on or end there.

    The next row holds the old stops meanwhile.
    """
    old, old_size = draft + 1, routes.size[draft]
    copy(routes, draft, old, False)
    mark(routes, old, place)
    leaving, meeting = _lead_away(roads, routes, draft, below(dice, old_size), place, dice, goal)
    unmark(routes, draft, place)
    unmark(routes, old, place)
    size = routes.size[draft]
    if meeting == NOWHERE:
        return size > leaving + 1 and (goal != NOWHERE or size >= old_size - 1)
    backwards = chance(dice) < (TURNS_BACK if meeting < old_size - 1 else TURNS_BACK_AT_END)
    for call in range(meeting, leaving if backwards else old_size, -1 if backwards else 1):
        routes.stops[draft, size], size = routes.stops[old, call], size + 1
    routes.size[draft] = size
    return True


@inlined
def _lead_away(
    roads: Roads, routes: Routes, draft: int, leaving: int, place: Array, dice: Array, goal: int
) -> tuple[int, int]:
    """The old route's calls at which the new way leaves it, and meets it again if it does."""
    size, meeting = leaving + 1, whole(NOWHERE)
    for _ in range(SHORTEST_WANDER + _few(dice, WANDERS_ON) if goal == NOWHERE else len(place)):
        here = routes.stops[draft, size - 1]
        there = neighbour(roads, here, dice) if goal == NOWHERE else roads.towards[goal, here]
        if there < 0:
            break
        follows_route = size == leaving + 1 and place[there] == size
        if place[there] == NOWHERE:
            routes.stops[draft, size], place[there], size = there, 0, size + 1
        elif follows_route and goal != NOWHERE:
            routes.stops[draft, size], leaving, size = there, leaving + 1, size + 1
        elif place[there] > leaving and not follows_route:
            meeting = place[there]
            break
        elif goal != NOWHERE:
            break
    routes.size[draft] = size
    return leaving, meeting


@step
def swap_tails(roads: Roads, routes: Routes, count: int, place: Array, dice: Array) -> tuple[int, int]:
    """Of two routes at a common stop. Returns them, or `NOWHERE`; the draft rows keep their old stops."""
    one, other, one_call, other_call = _crossing(routes, count, dice)
    if one != NOWHERE:
        backwards = below(dice, 2) == 1
        copy(routes, one, count, False)
        copy(routes, other, count + 1, backwards)
        other_call = routes.size[other] - 1 - other_call if backwards else other_call
        _join(routes, count, one_call, count + 1, other_call, one, place)
        _join(routes, count + 1, other_call, count, one_call, other, place)
        for route in (one, other):
            fit(roads, routes, route, routes.size[route], place, dice)
    return one, other


@inlined
def _crossing(routes: Routes, count: int, dice: Array) -> tuple[int, int, int, int]:
    for _ in range(count):
        one, other = below(dice, count), below(dice, count)
        one_call = below(dice, routes.size[one])
        for other_call in range(routes.size[other] if one != other else 0):
            if routes.stops[other, other_call] == routes.stops[one, one_call]:
                return one, other, one_call, other_call
    nowhere = whole(NOWHERE)
    return nowhere, nowhere, nowhere, nowhere


@inlined
def _join(routes: Routes, head: int, until: int, tail: int, after: int, target: int, place: Array) -> None:
    """One route until a call, and then another after a call, as far as its stops are new."""
    copy(routes, head, target, False)
    routes.size[target] = until + 1
    mark(routes, target, place)
    for call in range(after + 1, routes.size[tail]):
        if place[routes.stops[tail, call]] != NOWHERE:
            break
        routes.stops[target, routes.size[target]] = routes.stops[tail, call]
        routes.size[target] += 1
    unmark(routes, target, place)


@inlined
def _few(dice: Array, one_more: float) -> int:
    count = 0
    while chance(dice) < one_more:
        count += 1
    return count
