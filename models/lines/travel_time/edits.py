"""Random edits of a route. Each keeps the way out up to some call, and goes on differently from there.

The way back is edited to match: over the same links where it can be, else by the other kerbs.
"""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array, below, chance, step, whole
from transitplan.models.common.periodic.connections import NONE
from transitplan.models.lines.travel_time.drafts import (
    BROKEN,
    apart,
    append,
    append_quickest,
    append_reversed,
    best_twin,
    nearest_call,
    stop_at,
)
from transitplan.models.lines.travel_time.roads import Roads

NEW_END_SHARE, GRAFT_SHARE = 0.3, 0.25  # of the edits; the others replace a stretch
WANTED_STOP_SHARE = 0.15
DONORS_TRIED = 6
# The way back may leave this many calls sooner, and rejoin as many later.
LEEWAY = 3


class Edit(NamedTuple):
    leaves: int  # the call of the way out at which the new stretch begins
    via: int
    joins: int  # the call of the donor at which it ends
    end: int  # or, without a donor, the route's new end


@step
def edit(roads: Roads, draft: Array, donors: Array, wanted: Array, dice: Array, edited: Array) -> None:
    """`donors` are two-way routes to borrow from, and `wanted` stops that lack a line."""
    is_two_way = draft[1, -1] > 0
    side = below(dice, 2) if is_two_way else 0
    source, kind, via = draft, chance(dice) if is_two_way else 1.0, whole(NONE)
    if len(wanted) and chance(dice) < WANTED_STOP_SHARE:
        via = whole(wanted[below(dice, len(wanted))])
    facing = side
    if kind < NEW_END_SHARE and len(roads.ends):
        change = _new_end(roads, draft[side], via, dice)
    elif kind < NEW_END_SHARE + GRAFT_SHARE and len(donors):
        donor, facing, change = _graft(roads, draft[side], donors, dice)
        source = donors[donor]
    else:
        change = _other_stretch(roads, draft[side], via, dice)
    stretch_ends = _edit_way_out(roads, draft[side], source[facing], change, edited[side])
    edited[1 - side, -1] = 0
    if is_two_way and edited[side, -1] != BROKEN:
        _edit_way_back(
            roads, draft[1 - side], source[1 - facing], change, edited[side], stretch_ends, edited[1 - side]
        )


@step
def _stop_near(roads: Roads, stop: int, dice: Array) -> int:
    for _ in range(1 + below(dice, 2)):
        ways = roads.nearby.first[stop + 1] - roads.nearby.first[stop]
        if ways:
            stop = whole(roads.nearby.place[roads.nearby.first[stop] + below(dice, whole(ways))])
    return stop


@step
def _few(calls: int, dice: Array) -> int:
    """Mostly a few calls, and now and then half of the run."""
    return whole((2 + calls / 2) * chance(dice) ** 2)


@step
def _other_stretch(roads: Roads, run: Array, via: int, dice: Array) -> Edit:
    calls = whole(run[-1])
    middle = below(dice, calls) if via == NONE else nearest_call(roads, run, via)
    if via == NONE and below(dice, 4):
        via = _stop_near(roads, stop_at(roads, run, middle), dice)
    return Edit(
        max(middle - _few(calls, dice), 0), via, min(middle + 1 + _few(calls, dice), calls), whole(NONE)
    )


@step
def _new_end(roads: Roads, run: Array, via: int, dice: Array) -> Edit:
    """The nearest of a few ends to a stop late in the run, which extends, trims or bends it."""
    calls = whole(run[-1])
    anchor = via if via != NONE else stop_at(roads, run, max(calls - _few(calls, dice), 0))
    end, least = whole(roads.ends[0]), np.inf
    for _ in range(4 ** below(dice, 4)):
        drawn = whole(roads.ends[below(dice, len(roads.ends))])
        distance = apart(roads, anchor, drawn)
        if drawn != stop_at(roads, run, calls) and distance < least:
            end, least = drawn, distance
    if via == NONE and not below(dice, 4):
        via = _stop_near(roads, end, dice)
    leaves = nearest_call(roads, run, end if via == NONE else via) if below(dice, 4) else calls
    return Edit(max(leaves - _few(calls, dice) // 2, 0), via, whole(NONE), end)


@step
def _graft(roads: Roads, run: Array, donors: Array, dice: Array) -> tuple[int, int, Edit]:
    """Go on as the nearest of a few other routes does."""
    leaves = whole(run[-1]) - below(dice, whole(run[-1]))
    stop, donor, facing, joins, least = stop_at(roads, run, leaves), 0, 0, 0, np.inf
    for _ in range(DONORS_TRIED):
        drawn, side = below(dice, len(donors)), below(dice, 2)
        call = nearest_call(roads, donors[drawn, side], stop)
        distance = apart(roads, stop_at(roads, donors[drawn, side], call), stop)
        if distance < least:
            donor, facing, joins, least = drawn, side, call, distance
    if least > 0:
        leaves = max(leaves - below(dice, LEEWAY), 0)
        joins = min(joins + below(dice, LEEWAY + 1), whole(donors[donor, facing, -1]))
    return donor, facing, Edit(leaves, whole(NONE), joins, whole(NONE))


@step
def _drive(roads: Roads, run: Array, start: int, via: int, end: int) -> None:
    twin = best_twin(roads, start, via, end)
    append_quickest(roads, run, start, twin)
    append_quickest(roads, run, twin, end)


@step
def _edit_way_out(roads: Roads, run: Array, donor: Array, change: Edit, edited: Array) -> int:
    """Returns the call at which the new stretch ends."""
    edited[-1] = 0
    append(edited, run, whole(0), change.leaves)
    end = change.end if change.joins == NONE else stop_at(roads, donor, change.joins)
    _drive(roads, edited, stop_at(roads, run, change.leaves), change.via, end)
    stretch_ends = whole(edited[-1])
    if change.joins != NONE:
        append(edited, donor, change.joins, whole(donor[-1]))
    if edited[-1] == 0:
        edited[-1] = BROKEN
    return stretch_ends


@step
def _edit_way_back(
    roads: Roads, run: Array, donor: Array, change: Edit, out: Array, stretch_ends: int, edited: Array
) -> None:
    outer, inner = stop_at(roads, out, stretch_ends), stop_at(roads, out, change.leaves)
    has_donor = stretch_ends < out[-1]
    leaves = nearest_call(roads, donor, outer) if has_donor else 0
    rejoins = nearest_call(roads, run, inner) if change.leaves else whole(run[-1])
    if stop_at(roads, run, rejoins) == inner and (not has_donor or stop_at(roads, donor, leaves) == outer):
        append(edited, donor, whole(0), leaves)
        if append_reversed(roads, edited, out, change.leaves, stretch_ends):
            append(edited, run, rejoins, whole(run[-1]))
            return
        edited[-1] = 0
    options = (
        min(LEEWAY, leaves + 1) if has_donor else roads.twins.first[outer + 1] - roads.twins.first[outer]
    )
    start, kept, joins, least, passed = outer, leaves, rejoins, np.inf, 0.0
    for option in range(options):
        if has_donor:
            stop = stop_at(roads, donor, leaves - option)
            passed += roads.minutes[donor[leaves - option]] if option else 0.0
        else:
            stop = whole(roads.twins.place[roads.twins.first[outer] + option])
            if not roads.may_end[stop]:
                continue
        call, minutes = _best_rejoining(roads, run, stop, change.via, rejoins)
        if minutes - passed < least:
            start, kept, joins, least = stop, leaves - option * has_donor, call, minutes - passed
    append(edited, donor, whole(0), kept)
    _drive(roads, edited, start, change.via, stop_at(roads, run, joins))
    append(edited, run, joins, whole(run[-1]))


@step
def _best_rejoining(roads: Roads, run: Array, start: int, via: int, first: int) -> tuple[int, float]:
    """The call, and the minutes to it less those that the run itself takes from `first`."""
    best, least, passed = first, np.inf, 0.0
    for call in range(first, min(first + LEEWAY, run[-1] + 1)):
        stop = stop_at(roads, run, call)
        twin = best_twin(roads, start, via, stop)
        minutes = roads.quickest[start, twin] + roads.quickest[twin, stop] - passed
        if minutes < least:
            best, least = call, minutes
        passed += roads.minutes[run[call]] if call < run[-1] else 0.0
    return best, least
