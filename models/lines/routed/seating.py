"""Kernels that seat passengers in the room that the open lines have left."""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import kernel, step, whole
from transitplan.models.lines.network import Ints
from transitplan.models.lines.passengers.journeys import Rides
from transitplan.models.lines.passengers.walks import Walks
from transitplan.models.lines.pool.lines import Calls
from transitplan.models.lines.routed.labels import NOTHING, Labels, ride_once_more, set_out, walk_to
from transitplan.models.solver.program import Floats

ON_FOOT = -1  # the calls of a journey without a ride
MANY_CHOICES = 6


class Pairs(NamedTuple):
    start: Ints  # each origin's first pair, and the number of pairs
    origin: Ints
    destination: Ints
    longest_minutes: Floats
    longest_first: Ints


class Seats(NamedTuple):
    room: Floats  # on leaving each call
    waiting: Floats  # of each pair
    transferring: Floats
    log: Floats  # a row for each ride while there is space: journey, pair, passengers, board, alight
    logged: Ints  # one number: the rides so far


class Choices(NamedTuple):
    """Space for a linked list of each pair's direct rides."""

    number: Ints
    first: Ints
    following: Ints


@kernel
def seat_directly(rides: Rides, pairs: Pairs, lines: Ints, seats: Seats, choices: Choices) -> None:
    """Pairs with the fewest lines to choose from go first."""
    for pair in range(len(pairs.origin)):
        choices.number[pair], choices.first[pair] = 0, -1
    for line in lines:
        for ride in range(rides.start[line], rides.start[line + 1]):
            pair = rides.pair[ride]
            choices.following[ride], choices.first[pair] = choices.first[pair], ride
            choices.number[pair] += choices.number[pair] < MANY_CHOICES
    for turn in range(1, MANY_CHOICES + 1):
        for pair in pairs.longest_first:
            while choices.number[pair] == turn and seats.waiting[pair] > NOTHING:
                ride, roomiest, most = choices.first[pair], -1, NOTHING
                while ride >= 0:
                    room = _room(seats.room, rides.board[ride], rides.alight[ride])
                    if room > most:
                        roomiest, most = ride, room
                    ride = choices.following[ride]
                if roomiest < 0:
                    break
                passengers = min(most, seats.waiting[pair])
                _ride(seats, seats.logged[0], pair, passengers, rides.board[roomiest], rides.alight[roomiest])
                seats.waiting[pair] -= passengers


@kernel
def seat_with_transfers(
    calls: Calls, walks: Walks, pairs: Pairs, lines: Ints, seats: Seats, labels: Labels
) -> None:
    """Each pair takes the journey with the fewest rides that has room and is quick enough."""
    for group in range(len(pairs.start) - 1):
        first, end = pairs.start[group], pairs.start[group + 1]
        rides, horizon = whole(0), _horizon(pairs, seats.waiting, first, end)
        while horizon >= 0 and rides < len(labels.alighted):
            if rides == 0:
                set_out(walks, labels, pairs.origin[first], horizon)
            elif not ride_once_more(calls, walks, lines, seats.room, labels, rides):
                break
            crowded_out = False
            for pair in range(first, end):
                if seats.waiting[pair] > NOTHING:
                    node, minutes = walk_to(walks, labels, rides, pairs.destination[pair])
                    if minutes <= pairs.longest_minutes[pair]:
                        _travel(calls, seats, labels, pair, node, rides)
                        crowded_out |= seats.waiting[pair] > NOTHING
            rides, horizon = 0 if crowded_out else rides + 1, _horizon(pairs, seats.waiting, first, end)


@step
def _horizon(pairs: Pairs, waiting: Floats, first: int, end: int) -> float:
    """The longest that any of these pairs may travel; negative if nobody waits."""
    longest = -1.0
    for pair in range(first, end):
        if waiting[pair] > NOTHING:
            longest = max(longest, pairs.longest_minutes[pair])
    return longest


@step
def _travel(calls: Calls, seats: Seats, labels: Labels, pair: int, last_stop: int, rides: int) -> None:
    """Seat as many as the labelled journey has room for: first measure it, then board, last ride first."""
    passengers, journey = seats.waiting[pair], seats.logged[0]
    for boarding in range(2):
        node = last_stop
        for ride in range(rides, 0, -1):
            board, alight = labels.board[ride, node], labels.alight[ride, node]
            if board < 0:
                continue
            if boarding:
                _ride(seats, journey, pair, passengers, board, alight)
            else:
                passengers = min(passengers, _room(seats.room, board, alight))
            node = labels.walked_from[ride - 1, calls.stop[board]]
        if passengers <= NOTHING:
            return
    if seats.logged[0] == journey:
        _ride(seats, journey, pair, passengers, whole(ON_FOOT), whole(ON_FOOT))
    seats.waiting[pair] -= passengers
    seats.transferring[pair] += passengers if seats.logged[0] > journey + 1 else 0.0


@step
def _room(room: Floats, board: int, alight: int) -> float:
    least = np.inf
    for call in range(board, alight):
        least = min(least, room[call])
    return least


@step
def _ride(seats: Seats, journey: int, pair: int, passengers: float, board: int, alight: int) -> None:
    for call in range(board, alight):
        seats.room[call] -= passengers
    row, log = seats.logged[0], seats.log
    if row < len(log):
        log[row, 0], log[row, 1], log[row, 2] = journey, pair, passengers
        log[row, 3], log[row, 4] = board, alight
    seats.logged[0] += 1


@kernel
def add_places(calls: Calls, lines: Ints, places: Floats, room: Floats) -> None:
    for index, line in enumerate(lines):
        for call in range(calls.start[line], calls.start[line + 1]):
            room[call] += places[index] if calls.link[call] >= 0 else 0.0


@kernel
def take_spare_places(calls: Calls, lines: Ints, room: Floats, spare: Floats) -> None:
    """Write each line's least room into `spare`, and leave no room behind."""
    for index, line in enumerate(lines):
        spare[index] = np.inf
        for call in range(calls.start[line], calls.start[line + 1]):
            if calls.link[call] >= 0:
                spare[index] = min(spare[index], room[call])
            room[call] = 0
