"""Random changes to a draft."""

import numpy as np

from transitplan.models.design.problem import Indices, Track
from transitplan.models.design.search.score import Draft, kernel

# A valid line has each stop once, and one change adds at most two paths or another line.
ROOM_PER_STOP = 4


@kernel
def propose(draft: Draft, track: Track, spare: Indices) -> bool:
    """Make a change, or two, which can shift money between places. False if that broke a line."""
    for _ in range(1 if np.random.random() < 0.7 else 2):
        line, other, kind = _below(len(draft.sizes)), _below(len(draft.sizes)), np.random.random()
        stops, sizes = draft.stops[line], draft.sizes
        # The changes work towards a line's end, so half of them get it backwards.
        backwards = np.random.random() < 0.5
        _reverse(stops, sizes[line] * backwards)
        if kind < 0.15:
            _reorder(stops, sizes[line])
        elif kind < 0.25 and other != line:
            _swap_tails(draft, line, other, track.edge)
        else:
            sizes[line] = _replace_stretch(stops, sizes[line], track, spare)
        _reverse(stops, sizes[line] * backwards)
        if not _is_valid(draft, track, spare):
            return False
    return True


@kernel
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


@kernel
def _below(count: int) -> int:
    return int(np.random.random() * count)


@kernel
def _few() -> int:
    """Mostly 0, 1 or 2."""
    return int(-1.5 * np.log(1 - np.random.random()))


@kernel
def _reverse(stops: Indices, count: int) -> None:
    for place in range(count // 2):
        stops[place], stops[count - 1 - place] = stops[count - 1 - place], stops[place]


@kernel
def _reorder(stops: Indices, size: int) -> None:
    """Reverse a stretch, or move its first stops to its end."""
    first = _below(size - 1)
    count = min(2 + _few() + _few() * _few(), size - first)
    _reverse(stops[first:], count)
    if np.random.random() < 0.5:
        _reverse(stops[first:], count - 1 - _few())


@kernel
def _swap_tails(draft: Draft, line: int, other: int, edge: Indices) -> None:
    ours, theirs, sizes = draft.stops[line], draft.stops[other], draft.sizes
    our_cut, their_cut = 1 + _below(sizes[line]), _below(sizes[other])
    while their_cut < sizes[other] and edge[ours[our_cut - 1], theirs[their_cut]] < 0:
        their_cut += 1
    our_tail, their_tail = sizes[line] - our_cut, sizes[other] - their_cut
    for step in range(max(our_tail, their_tail)):
        ours[our_cut + step], theirs[their_cut + step] = theirs[their_cut + step], ours[our_cut + step]
    sizes[line], sizes[other] = our_cut + their_tail, their_cut + our_tail


@kernel
def _replace_stretch(stops: Indices, size: int, track: Track, tail: Indices) -> int:
    """Cut out some stops, and put in a few steps at random or the cheapest way by some stop."""
    stop_count, is_far = len(track.edge), np.random.random() < 0.1
    removed = _below(size + 1) if is_far else min(_few(), size - 1)
    kept = size - removed - (0 if np.random.random() < 0.25 else _below(size - removed))
    tail_size = size - kept - removed
    for place in range(tail_size):
        tail[place] = stops[kept + removed + place]
    if kept == 0:  # only far changes cut out every stop
        stops[0], kept = _below(stop_count), 1
    if is_far:
        kept = _head_for(_below(stop_count), stops, kept, track.toward)
    else:
        for _ in range(min(_few(), stop_count)):
            first, after = track.first_neighbour[stops[kept - 1]], track.first_neighbour[stops[kept - 1] + 1]
            stops[kept] = track.neighbours[first + _below(after - first)]
            kept += 1
    if tail_size and track.edge[stops[kept - 1], tail[0]] < 0:
        kept = _head_for(tail[0], stops, kept, track.toward) - 1
    for place in range(tail_size):
        stops[kept + place] = tail[place]
    return kept + tail_size


@kernel
def _head_for(target: int, stops: Indices, size: int, toward: Indices) -> int:
    while toward[target, stops[size - 1]] >= 0:
        stops[size] = toward[target, stops[size - 1]]
        size += 1
    return size
