"""What one more run would save the passengers of a labelled service."""

from typing import NamedTuple

from transitplan.models.common.kernels import Array, inlined, kernel, step
from transitplan.models.common.periodic.connections import LEAVES, SLOT, TICKS, Onward
from transitplan.models.common.periodic.labels import NEVER, Pairs, wait_for
from transitplan.models.common.periodic.service import ARRIVAL, DEPARTURE, MAY_ALIGHT, MAY_BOARD, STOP
from transitplan.models.common.vectors import WHOLE_WIDTH as BLOCK
from transitplan.models.common.vectors import WIDTH, load, minimum, spread, spread_whole, store, total


class Reach(NamedTuple):
    """From every stop to the pairs' destinations or, with time running backwards, to their origins."""

    place: Array  # of each pair
    on_foot: Array  # a row for each block of places
    labels: Array  # likewise
    boardings: Onward  # by stop, for those who change
    typical: Array  # stops by places
    by_pair: Array  # stops by pairs: `typical` again, filled in when a stop is first asked for


class Market(NamedTuple):
    """The journeys that a new run competes with, and room to work in."""

    pairs: Pairs
    ahead: Reach
    behind: Reach
    is_filled: Array  # by stop
    profiles: Array  # each pair's journey at its 64 moments
    samples: Array  # at 16 of them
    worst: Array
    period: int
    penalty: int
    through: Array  # each pair's typical journey with the run
    helped: Array  # the pairs for which that is sometimes better
    scratch: Array
    sums: Array


@kernel
def summarise_profiles(market: Market) -> None:
    for pair in range(len(market.worst)):
        worst = 0
        for moment in range(BLOCK):
            worst = max(worst, market.profiles[pair * BLOCK + moment])
        market.worst[pair] = worst
        for sample in range(WIDTH):
            market.samples[pair * WIDTH + sample] = market.profiles[pair * BLOCK + sample * (BLOCK // WIDTH)]


@step
def _fill(reach: Reach, stop: int) -> None:
    for pair in range(len(reach.place)):
        reach.by_pair[stop, pair] = reach.typical[stop, reach.place[pair]]


@kernel
def find_helped(market: Market, calls: Array) -> int:
    """Fills in `through` and `helped`, and returns how many those are."""
    for call in range(len(calls)):
        stop = calls[call, STOP]
        if not market.is_filled[stop]:
            _fill(market.ahead, stop)
            _fill(market.behind, stop)
            market.is_filled[stop] = True
    duration, width = calls[-1, ARRIVAL], market.ahead.by_pair.shape[1]
    for first in range(0, width, BLOCK):
        aboard, best = spread_whole(NEVER + duration), spread_whole(NEVER + duration)
        for call in range(len(calls)):
            cell = calls[call, STOP] * width + first
            if calls[call, MAY_ALIGHT]:
                best = minimum(best, aboard + load(market.ahead.by_pair, cell) + calls[call, ARRIVAL])
            if calls[call, MAY_BOARD]:
                remaining = duration - calls[call, DEPARTURE]
                aboard = minimum(aboard, load(market.behind.by_pair, cell) + remaining)
        store(market.through, first, best - duration)
    count = 0
    for pair in range(len(market.worst)):
        market.helped[count] = pair
        count += market.through[pair] < market.worst[pair]
    return count


@kernel
def expected_saving(market: Market, helped: int, trips: int) -> float:
    """Passenger-ticks saved by the run of the last `find_helped`, if its trips start at any time."""
    headway, sums = market.period / trips, spread(0)
    for index in range(helped):
        pair = market.helped[index]
        now = load(market.samples, pair * WIDTH)
        margin = now - minimum(now, market.through[pair])
        # The wait is uniform up to the headway, and the passenger keeps what it leaves of the margin.
        used = minimum(margin, headway)
        sums = sums + (used * used * (0.5 / headway) + margin - used) * market.pairs.passengers[pair]
    store(market.sums, 0, sums)
    saving = 0.0
    for sample in range(WIDTH):
        saving += market.sums[sample]
    return saving / WIDTH


@step
def _best_ride(market: Market, calls: Array, pair: int) -> tuple[int, int]:
    aboard, best, boarded, board, alight = 2 * NEVER, 4 * NEVER, 0, 0, 0
    for call in range(len(calls)):
        stop = calls[call, STOP]
        there = aboard + calls[call, ARRIVAL] + market.ahead.by_pair[stop, pair]
        if calls[call, MAY_ALIGHT] and there < best:
            best, board, alight = there, boarded, call
        here = market.behind.by_pair[stop, pair] - calls[call, DEPARTURE]
        if calls[call, MAY_BOARD] and here < aboard:
            aboard, boarded = here, call
    return board, alight


@inlined
def _on_foot(reach: Reach, stop: int, pair: int) -> int:
    return reach.on_foot[reach.place[pair] // BLOCK, stop * BLOCK + reach.place[pair] % BLOCK]


@inlined
def _within(moments: Array, period: int) -> Array:
    """Moments of up to two periods, within one."""
    return minimum(moments, moments - period)


@inlined
def _onward(reach: Reach, stop: int, pair: int, moments: Array, period: int, penalty: int) -> Array:
    """The rest of the pair's journey, for each moment of alighting."""
    walk, rows = _on_foot(reach, stop, pair), reach.boardings.rows
    best, block, lane = spread_whole(walk), reach.place[pair] // BLOCK, reach.place[pair] % BLOCK
    if reach.by_pair[stop, pair] < walk:
        for row in range(reach.boardings.first[stop], reach.boardings.first[stop + 1]):
            duration = reach.labels[block, rows[row, SLOT] * BLOCK + lane] + rows[row, TICKS] + penalty
            best = minimum(best, wait_for(rows[row, LEAVES], moments, period) + duration)
    return best


@kernel
def timed_savings(market: Market, calls: Array, starts: Array, trips: int, savings: Array) -> None:
    """Passenger-ticks saved by the run for each of its timings. `starts` has their `trips` starts in turn."""
    pairs, period, penalty, scratch = market.pairs, market.period, market.penalty, market.scratch
    start = load(starts, 0)
    for index in range(find_helped(market, calls)):
        pair = market.helped[index]
        board, alight = _best_ride(market, calls, pair)
        boards = _within(start + calls[board, DEPARTURE] % period, period)
        alights = _within(start + calls[alight, ARRIVAL] % period, period)
        rewound = _within(spread_whole(period) - boards, period)
        before = _onward(market.behind, calls[board, STOP], pair, rewound, period, penalty)
        after = _onward(market.ahead, calls[alight, STOP], pair, alights, period, penalty)
        store(scratch, 0, before + after + (calls[alight, ARRIVAL] - calls[board, DEPARTURE]))
        # The penalty of an earlier change is no real time. One change is assumed.
        changed = market.behind.by_pair[calls[board, STOP], pair] < _on_foot(
            market.behind, calls[board, STOP], pair
        )
        ahead_of_time = changed * penalty + NEVER // period * period
        store(scratch, BLOCK, boards + ahead_of_time - minimum(before, ahead_of_time))
        moments, now = load(pairs.moments, pairs.phase[pair]), load(market.profiles, pair * BLOCK)
        for timing in range(len(savings)):
            best, is_better = now, False
            for lane in range(timing * trips, (timing + 1) * trips):
                if scratch[lane] < market.worst[pair]:
                    waits = wait_for(scratch[BLOCK + lane] % period, moments, period)
                    best, is_better = minimum(best, waits + scratch[lane]), True
            if is_better:
                savings[timing] += pairs.passengers[pair] * total(now - best) / BLOCK
