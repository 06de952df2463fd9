"""Random changes to a draft."""

import numpy as np

from transitplan.models.common.kernels import Array, below, chance, step
from transitplan.models.design.problem import Indices, Track
from transitplan.models.design.search.valuation import Draft

# A valid line has each stop once, and one change adds at most two paths or another line.
ROOM_PER_STOP = 4
# The chances of each kind of change.
SINGLE_CHANGE = 0.7
REORDER, SWAP_TAILS = 0.15, 0.1
FAR_REPLACEMENT, AT_THE_END = 0.1, 0.25
SMALL_COUNT_SCALE = 1.5


@step
def propose(draft: Draft, track: Track, spare: Indices, dice: Array) -> bool:
    """Make a change, or two, which can shift money between places. False if that broke a line."""
    for _ in range(1 if chance(dice) < SINGLE_CHANGE else 2):
        line, other, kind = below(dice, len(draft.sizes)), below(dice, len(draft.sizes)), chance(dice)
        stops, sizes = draft.stops[line], draft.sizes
        # The changes work towards a line's end, so half of them get it backwards.
        backwards = chance(dice) < 0.5
        _reverse(stops, sizes[line] * backwards)
        if kind < REORDER:
            _reorder(stops, sizes[line], dice)
        elif kind < REORDER + SWAP_TAILS and other != line:
            _swap_tails(draft, line, other, track.edge, dice)
        else:
            sizes[line] = _replace_stretch(stops, sizes[line], track, spare, dice)
        _reverse(stops, sizes[line] * backwards)
        if not _is_valid(draft, track, spare):
            return False
    return True


@step
def _is_valid(draft: Draft, track: Track, seen_on: Indices) -> bool:
    for stop in range(len(seen_on)):
        seen_on[stop] = -1
    for line in range(len(draft.sizes)):
        stops, last = draft.stops[line], draft.sizes[line] - 1
        if last < 1 or not (track.may_start[line, stops[0]] and track.may_end[line, stops[last]]):
            return False
        seen_on[stops[0]] = line
        for place in range(1, last + 1):
            stop = stops[place]
            if seen_on[stop] == line or track.edge[stops[place - 1], stop] < 0:
                return False
            if place < last and not track.may_pass[line, stop]:
                return False
            seen_on[stop] = line
    return True


@step
def _small_count(dice: Array) -> int:
    """Mostly 0, 1 or 2."""
    return int(-SMALL_COUNT_SCALE * np.log(1 - chance(dice)))


@step
def _reverse(stops: Indices, count: int) -> None:
    for place in range(count // 2):
        stops[place], stops[count - 1 - place] = stops[count - 1 - place], stops[place]


@step
def _reorder(stops: Indices, size: int, dice: Array) -> None:
    """Reverse a stretch, or move its first stops to its end."""
    first = below(dice, size - 1)
    count = min(2 + _small_count(dice) + _small_count(dice) * _small_count(dice), size - first)
    _reverse(stops[first:], count)
    if chance(dice) < 0.5:
        _reverse(stops[first:], count - 1 - _small_count(dice))


@step
def _swap_tails(draft: Draft, line: int, other: int, edge: Indices, dice: Array) -> None:
    ours, theirs, sizes = draft.stops[line], draft.stops[other], draft.sizes
    our_cut, their_cut = 1 + below(dice, sizes[line]), below(dice, sizes[other])
    while their_cut < sizes[other] and edge[ours[our_cut - 1], theirs[their_cut]] < 0:
        their_cut += 1
    our_tail, their_tail = sizes[line] - our_cut, sizes[other] - their_cut
    for along in range(max(our_tail, their_tail)):
        ours[our_cut + along], theirs[their_cut + along] = theirs[their_cut + along], ours[our_cut + along]
    sizes[line], sizes[other] = our_cut + their_tail, their_cut + our_tail


@step
def _replace_stretch(stops: Indices, size: int, track: Track, tail: Indices, dice: Array) -> int:
    """Cut out some stops, and put in a few steps at random or the cheapest way by some stop."""
    stop_count, is_far = len(track.edge), chance(dice) < FAR_REPLACEMENT
    removed = below(dice, size + 1) if is_far else min(_small_count(dice), size - 1)
    kept = size - removed - (0 if chance(dice) < AT_THE_END else below(dice, size - removed))
    tail_size = size - kept - removed
    for place in range(tail_size):
        tail[place] = stops[kept + removed + place]
    if kept == 0:  # only far changes cut out every stop
        stops[0], kept = below(dice, stop_count), 1
    if is_far:
        kept = _head_for(below(dice, stop_count), stops, kept, track.toward)
    else:
        for _ in range(min(_small_count(dice), stop_count)):
            first, after = track.first_neighbour[stops[kept - 1]], track.first_neighbour[stops[kept - 1] + 1]
            stops[kept] = track.neighbours[first + below(dice, after - first)]
            kept += 1
    if tail_size and track.edge[stops[kept - 1], tail[0]] < 0:
        kept = _head_for(tail[0], stops, kept, track.toward) - 1
    for place in range(tail_size):
        stops[kept + place] = tail[place]
    return kept + tail_size


@step
def _head_for(target: int, stops: Indices, size: int, toward: Indices) -> int:
    while toward[target, stops[size - 1]] >= 0:
        stops[size] = toward[target, stops[size - 1]]
        size += 1
    return size
