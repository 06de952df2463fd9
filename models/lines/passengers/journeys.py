"""Rides on lines, and the journeys that are made of them."""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import kernel
from transitplan.models.lines.network import Flags, Ints
from transitplan.models.lines.passengers.demand import Demand
from transitplan.models.lines.pool.lines import Calls
from transitplan.models.solver.program import Floats


class Journeys(NamedTuple):
    pair: Ints
    passengers: Floats
    # One entry for each ride, in the order of travel. A journey on foot has none.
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

    def loads(self, calls: Calls, link_count: int) -> Floats:
        """The passengers on each link."""
        on_links = np.bincount(calls.link + 1, self.on_board(len(calls.link)), link_count + 1)
        return on_links[1:].round(6).clip(0)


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


def direct_rides(calls: Calls, demand: Demand, longest_minutes: Floats, node_count: int) -> Rides:
    first_pair = np.searchsorted(demand.origin, np.arange(node_count + 1))
    wishes = (calls, first_pair, demand.destination, longest_minutes)
    count = _list_rides(*wishes, np.full(node_count, -1), np.empty((3, 0), np.int64))
    found = np.empty((3, count), np.int64)
    _list_rides(*wishes, np.full(node_count, -1), found)
    pair, board, alight = found[:, np.lexsort((found[2], found[1]))].copy(order="C")
    return Rides(np.searchsorted(board, calls.start), pair, board, alight)


@kernel
def _list_rides(
    calls: Calls, first_pair: Ints, destination: Ints, longest_minutes: Floats, next_call: Ints, found: Ints
) -> int:
    """Their number. While `found` has space, it gets the pair and the two calls of each."""
    count, run_end = 0, -1
    for board in range(len(calls.link) - 1, -1, -1):
        if calls.link[board] < 0:
            run_end = board
        for pair in range(first_pair[calls.stop[board]], first_pair[calls.stop[board] + 1]):
            alight = next_call[destination[pair]]
            possible = calls.may_board[board] and board < alight <= run_end
            if possible and calls.minutes[alight] - calls.minutes[board] <= longest_minutes[pair]:
                if count < found.shape[1]:
                    found[0, count], found[1, count], found[2, count] = pair, board, alight
                count += 1
        if calls.may_alight[board]:
            next_call[calls.arrival[board]] = board
    return count
