"""The trips as arrays. A connection is one trip's way from a stop to the next; the latest comes first.

Times are whole ticks after the window opens. The value of a journey is the moment at which it ends, plus
its penalties.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array

# Times fall on every 16th tick, a hundredth of a second. A change costs a tick more, which settles ties.
TICKS_APART = 16
TICKS_PER_MINUTE = 6000 * TICKS_APART
# About a week. Two such values still add up within 32 bits.
NEVER = 2**30 - 2 * TICKS_APART


class Connections(NamedTuple):
    """Each array is by connection. Where one is meant and there is none, it holds their number."""

    departure: Array
    arrival: Array
    head: Array  # the stop that it reaches, or the number of stops where nobody may alight
    onward: Array  # the one that those who stay seated ride next
    later: Array  # the next to leave from its platform
    first_change: Array  # where its part of `changes` begins
    changes: Array  # the first connection that can be caught at each platform within reach
    penalty: int


class Boardings(NamedTuple):
    """For each origin in turn, the connections that can be caught from it, latest first."""

    first: Array  # by stop
    connection: Array
    walk: Array


class Pairs(NamedTuple):
    origin: Array
    lane: Array  # the destination's place in its batch
    on_foot: Array  # the walk all the way


def ticks(minutes: pd.Series | Array | float) -> Array:
    steps = np.rint(np.asarray(minutes, float) * (TICKS_PER_MINUTE // TICKS_APART))
    return np.minimum(steps * TICKS_APART, NEVER).astype(np.int64)


def spread(starts: Array, counts: Array) -> tuple[Array, Array]:
    """For ranges that begin at `starts`: the range of each of their members, and that member."""
    ranges = np.repeat(np.arange(len(counts)), counts)
    return ranges, np.arange(len(ranges)) + (starts - np.cumsum(counts) + counts)[ranges]


def row_starts(rows: Array, count: int) -> Array:
    """Where each row begins once the entries are sorted by row, and where the last one ends."""
    return np.concatenate([[0], np.cumsum(np.bincount(rows, minlength=count))])
