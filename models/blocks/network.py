"""The time-space network of vehicles between trips.

Arrivals form a timeline at each stop, and so do departures. An arc leads from an arrival to the first
departure that it can reach at each stop, unless a later arrival at its own stop reaches that one too.
Waiting along the timelines gives all other connections, with far fewer arcs than pairs of trips.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from transitplan.models.blocks.turns import Floats, Ints, Turns

TICKS_PER_MINUTE = 60_000
# Times and turns stay below this, so a place and a time make one number to sort by.
TICKS_PER_PLACE = 2**36
NEVER_MINUTES = TICKS_PER_PLACE / TICKS_PER_MINUTE / 4
CELLS_AT_ONCE = 2**21


class Runs(NamedTuple):
    """Trips as plain arrays. A vehicle only runs those of one pool."""

    start: Floats
    end: Floats
    first: Ints
    last: Ints
    pool: Ints

    def take(self, chosen: np.ndarray) -> "Runs":
        return Runs(*(values[chosen] for values in self))


class Network(NamedTuple):
    """For n runs of one pool, nodes 0 to n-1 are arrivals and n to 2n-1 departures. Arcs lead upwards."""

    run: Ints
    minute: Floats
    stop: Ints
    tails: Ints
    heads: Ints


def pools(runs: Runs) -> Iterator[Ints]:
    order = np.argsort(runs.pool, kind="stable")
    if len(order):
        yield from np.split(order, np.flatnonzero(np.diff(runs.pool[order])) + 1)


def ticks(minutes: Floats) -> Ints:
    return np.rint(np.minimum(minutes, NEVER_MINUTES) * TICKS_PER_MINUTE).astype(np.int64)


def build_network(turns: Turns, runs: Runs) -> Network:
    # Trips of no duration could otherwise follow each other in a circle, without any vehicle.
    end = np.maximum(runs.end, runs.start + 2 / TICKS_PER_MINUTE)
    arrivals, departures = np.lexsort((end, runs.last)), np.lexsort((runs.start, runs.first))
    minute = np.concatenate([end[arrivals], runs.start[departures]])
    stop = np.concatenate([runs.last[arrivals], runs.first[departures]])
    waits = stop[:-1] == stop[1:]
    waits[len(end) - 1] = False
    waiting = np.flatnonzero(waits)
    arcs = [(waiting, waiting + 1), *_connections(turns, minute, stop)]
    tails, heads = (np.concatenate(ends) for ends in zip(*arcs, strict=True))
    return Network(np.concatenate([arrivals, departures]), minute, stop, tails, heads)


def _connections(turns: Turns, minute: Floats, stop: Ints) -> Iterator[tuple[Ints, Ints]]:
    count = len(stop) // 2
    ends, end_place = np.unique(stop[:count], return_inverse=True)
    starts, start_place = np.unique(stop[count:], return_inverse=True)
    least = turns.least_minutes(ends, starts).T
    timeline = start_place * TICKS_PER_PLACE + ticks(minute[count:])
    past_last = np.cumsum(np.bincount(start_place))
    has_later = end_place[:-1] == end_place[1:]
    step = max(CELLS_AT_ONCE // count, 1)
    for low in range(0, len(starts), step):
        places = np.arange(low, min(low + step, len(starts)))
        ready = ticks(minute[:count] + least[places][:, end_place])
        reached = timeline.searchsorted(places[:, None] * TICKS_PER_PLACE + ready)
        needed = reached < past_last[places, None]
        needed[:, :-1] &= ~(has_later & (reached[:, :-1] == reached[:, 1:]))
        yield np.nonzero(needed)[1], count + reached[needed]
