"""Rides on lines, and the journeys that are made of them."""

from functools import cache
from typing import NamedTuple

import numpy as np

from transitplan.models.lines.demand import Demand
from transitplan.models.lines.network import Flags, Ints
from transitplan.models.lines.pool.lines import Calls
from transitplan.models.solver.program import Floats


class Journeys(NamedTuple):
    pair: Ints
    passengers: Floats
    # One entry for each ride, in the order of travel.
    journey: Ints
    board: Ints  # a call
    alight: Ints

    @property
    def transfers(self) -> Flags:
        return np.bincount(self.journey, minlength=len(self.pair)) > 1

    def carrying(self, passengers: Floats) -> "Journeys":
        """With these passengers, and without the journeys that nobody takes."""
        taken = passengers > 0
        rides = taken[self.journey]
        journey = (np.cumsum(taken) - 1)[self.journey[rides]]
        return Journeys(self.pair[taken], passengers[taken], journey, self.board[rides], self.alight[rides])

    def plus(self, other: "Journeys") -> "Journeys":
        renumbered = other._replace(journey=other.journey + len(self.pair))
        return Journeys._make(map(np.concatenate, zip(self, renumbered, strict=True)))

    def on_board(self, call_count: int) -> Floats:
        """The passengers who leave each call."""
        riding = self.passengers[self.journey]
        on, off = (np.bincount(calls, riding, call_count) for calls in (self.board, self.alight))
        return np.cumsum(on - off, dtype=np.float64)


class Rides(NamedTuple):
    """Every way to make a pair's whole journey on one line, by line."""

    start: Ints  # each line's first ride, and the number of rides
    pair: Ints
    board: Ints
    alight: Ints

    def on(self, lines: Flags) -> Journeys:
        chosen = np.repeat(lines, np.diff(self.start))
        count = int(chosen.sum())
        pair, board, alight = self.pair[chosen], self.board[chosen], self.alight[chosen]
        return Journeys(pair, np.zeros(count), np.arange(count), board, alight)


def direct_rides(calls: Calls, demand: Demand, longest_minutes: Floats) -> Rides:
    board, alight = _all_rides(calls)
    width = max(calls.arrival.max(initial=0), demand.destination.max(initial=0)) + 1
    pair_keys = np.append(demand.origin * width + demand.destination, np.iinfo(np.int64).max)
    keys = calls.stop[board] * width + calls.arrival[alight]
    pair = np.searchsorted(pair_keys, keys)
    in_time = calls.minutes[alight] - calls.minutes[board] <= np.append(longest_minutes, 0)[pair]
    wanted = (pair_keys[pair] == keys) & in_time
    start = np.searchsorted(board[wanted], calls.start)
    return Rides(start, pair[wanted], board[wanted], alight[wanted])


def _all_rides(calls: Calls) -> Ints:
    """Two rows: the calls where each ride begins and ends."""
    run_ends = np.flatnonzero(calls.link < 0) + 1
    spans = zip(np.append(0, run_ends), run_ends, strict=False)
    parts = [first + _ordered_pairs(end - first) for first, end in spans]
    return np.concatenate([np.empty((2, 0), np.int64), *parts], axis=1)


@cache
def _ordered_pairs(count: int) -> Ints:
    return np.array(np.triu_indices(count, 1))
