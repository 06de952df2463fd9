"""Least times from every departure to 64 destinations at once: RAPTOR's rounds, on one period.

A label is the time from a departure at a stop to a destination, for a passenger who may also let it go.
"""

from typing import NamedTuple

from transitplan.models.common.kernels import Array, inlined, kernel, step
from transitplan.models.common.periodic.connections import (
    HEADWAY,
    LEAVES,
    NONE,
    SLOT,
    TICKS,
    Departures,
    Onward,
)
from transitplan.models.common.periodic.service import ARRIVAL, DEPARTURE, MAY_ALIGHT, STOP, Service
from transitplan.models.common.vectors import WHOLE_WIDTH as BLOCK
from transitplan.models.common.vectors import load, minimum, spread_whole, store, total

# Three of these still fit a label.
NEVER = 16_000
# Of a connecting line's headway. A new line can be timed to meet it, so this is less than half.
TYPICAL_WAIT_SHARE = 0.25


class Pairs(NamedTuple):
    """In the order of their destinations. Each is looked at 64 times in the period."""

    origin: Array
    destination: Array
    passengers: Array
    longest: Array  # the walk all the way, or the most that a journey counts
    phase: Array  # where its moments begin in `moments`
    moments: Array
    first_of_block: Array
    cap: int


@inlined
def wait_for(leaves: int, moments: Array, period: int) -> Array:
    """Of the two differences, the negative one wraps round and so is the larger."""
    ahead = spread_whole(leaves) - moments
    return minimum(ahead, ahead + period)


@kernel
def label_block(
    service: Service, departures: Departures, changes: Onward, on_foot: Array, rides: int, labels: Array
) -> None:
    """`on_foot` has a vector for each stop, and `labels` one for each slot."""
    for cell in range(0, departures.first_slot[-1] * BLOCK, BLOCK):
        store(labels, cell, spread_whole(NEVER))
    for ride in range(rides):
        for run in range(len(service.first_call) - 1):
            first, length = service.first_call[run], service.first_call[run + 1] - service.first_call[run]
            for start in range(departures.first_event[run], departures.first_event[run + 1], length):
                aboard = spread_whole(2 * NEVER)
                for index in range(length - 1, -1, -1):
                    call, event = first + index, start + index
                    slot = departures.slot[event]
                    if slot != NONE:
                        staying = aboard - service.calls[call, DEPARTURE]
                        store(labels, slot * BLOCK, minimum(load(labels, slot * BLOCK), staying))
                    if service.calls[call, MAY_ALIGHT]:
                        best = load(on_foot, service.calls[call, STOP] * BLOCK)
                        for row in range(changes.first[event], changes.first[event + (ride > 0)]):
                            onward = load(labels, changes.rows[row, SLOT] * BLOCK) + changes.rows[row, TICKS]
                            best = minimum(best, onward)
                        aboard = minimum(aboard, best + service.calls[call, ARRIVAL])
        _allow_waiting(departures, service.period, labels)


@step
def _allow_waiting(departures: Departures, period: int, labels: Array) -> None:
    """Twice round each stop's departures, because the best may be in the next period."""
    for stop in range(len(departures.first_slot) - 1):
        first, end = departures.first_slot[stop], departures.first_slot[stop + 1]
        if end - first > 1:
            best = spread_whole(2 * NEVER)
            for slot in range(first, end):
                best = minimum(best, load(labels, slot * BLOCK) + (departures.time[slot] + period))
            for slot in range(end - 1, first - 1, -1):
                best = minimum(best, load(labels, slot * BLOCK) + departures.time[slot])
                store(labels, slot * BLOCK, best - departures.time[slot])


@kernel
def time_journeys(
    pairs: Pairs, block: int, access: Onward, labels: Array, period: int, profiles: Array
) -> tuple[float, float]:
    """Each pair's best journey at each of its moments. Returns passenger-ticks, and passengers at the cap."""
    ticks = capped = 0.0
    for pair in range(pairs.first_of_block[block], pairs.first_of_block[block + 1]):
        origin, lane, longest = pairs.origin[pair], pairs.destination[pair] % BLOCK, pairs.longest[pair]
        moments, best = load(pairs.moments, pairs.phase[pair]), spread_whole(longest)
        for row in range(access.first[origin], access.first[origin + 1]):
            duration = labels[access.rows[row, SLOT] * BLOCK + lane] + access.rows[row, TICKS]
            if duration < longest:
                best = minimum(best, wait_for(access.rows[row, LEAVES], moments, period) + duration)
        store(profiles, pair * BLOCK, best)
        ticks += pairs.passengers[pair] * total(best)
        capped += pairs.passengers[pair] * total(minimum(best, pairs.cap + 1) - minimum(best, pairs.cap))
    return ticks / BLOCK, capped / BLOCK


@kernel
def typical_times(
    boardings: Onward, labels: Array, on_foot: Array, penalty: int, block: int, typical: Array
) -> None:
    """From alighting at each stop to the block's destinations, whatever the moment. A row for each stop."""
    for stop in range(len(typical)):
        best = load(on_foot, stop * BLOCK)
        for row in range(boardings.first[stop], boardings.first[stop + 1]):
            change = boardings.rows[row, TICKS] + int(boardings.rows[row, HEADWAY] * TYPICAL_WAIT_SHARE)
            best = minimum(best, load(labels, boardings.rows[row, SLOT] * BLOCK) + (change + penalty))
        store(typical[stop], block * BLOCK, best)
