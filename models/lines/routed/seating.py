"""Kernels that seat passengers in the room that the open lines have left."""

from typing import NamedTuple

import numpy as np

from transitplan.models.lines.journeys import Rides
from transitplan.models.lines.kernel import inner, kernel
from transitplan.models.lines.network import Ints, Links
from transitplan.models.lines.pool.lines import Calls
from transitplan.models.solver.program import Floats

NOTHING = 1e-9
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


class Labels(NamedTuple):
    """By number of rides and node: the least minutes, and the ride that got there (-1 if fewer do)."""

    minutes: Floats
    board: Ints
    alight: Ints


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
    calls: Calls, walks: Links, pairs: Pairs, lines: Ints, seats: Seats, labels: Labels
) -> None:
    """Each pair takes the journey with the fewest rides that has room and is quick enough."""
    for group in range(len(pairs.start) - 1):
        first, end = pairs.start[group], pairs.start[group + 1]
        crowded_out = True
        while crowded_out:
            crowded_out, rides, reaching = False, np.int64(0), True
            while reaching and rides < len(labels.minutes) and _anybody_waits(seats.waiting, first, end):
                reaching = _label(calls, lines, seats.room, labels, rides, pairs.origin[first])
                _walk(walks, labels, rides)
                for pair in range(first, end):
                    in_time = labels.minutes[rides, pairs.destination[pair]] <= pairs.longest_minutes[pair]
                    if in_time and seats.waiting[pair] > NOTHING:
                        _travel(calls, seats, labels, pair, pairs.destination[pair], rides)
                        crowded_out |= seats.waiting[pair] > NOTHING
                if crowded_out:
                    break
                rides += 1


@inner
def _anybody_waits(waiting: Floats, first: int, end: int) -> bool:
    while first < end and waiting[first] <= NOTHING:
        first += 1
    return first < end


@inner
def _label(calls: Calls, lines: Ints, room: Floats, labels: Labels, rides: int, origin: int) -> bool:
    """One round of RAPTOR. Whether it reached any node sooner."""
    for node in range(labels.minutes.shape[1]):
        labels.minutes[rides, node] = labels.minutes[rides - 1, node] if rides else np.inf
        labels.board[rides, node] = -1
    if rides == 0:
        labels.minutes[0, origin] = 0
        return True
    improved = False
    for line in lines:
        board, head_start = -1, np.inf
        for call in range(calls.start[line], calls.start[line + 1]):
            node, minutes = calls.arrival[call], head_start + calls.minutes[call]
            if minutes < labels.minutes[rides, node] - NOTHING:
                labels.minutes[rides, node], improved = minutes, True
                labels.board[rides, node], labels.alight[rides, node] = board, call
            if room[call] <= NOTHING:
                head_start = np.inf
            elif labels.minutes[rides - 1, calls.stop[call]] < minutes - NOTHING:
                board, head_start = call, labels.minutes[rides - 1, calls.stop[call]] - calls.minutes[call]
    return improved


@inner
def _walk(walks: Links, labels: Labels, rides: int) -> None:
    improved = True
    while improved:
        improved = False
        for walk in range(len(walks.tail)):
            tail, head = walks.tail[walk], walks.head[walk]
            minutes = labels.minutes[rides, tail] + walks.minutes[walk]
            if minutes < labels.minutes[rides, head] - NOTHING:
                labels.minutes[rides, head], improved = minutes, True
                labels.board[rides, head] = labels.board[rides, tail]
                labels.alight[rides, head] = labels.alight[rides, tail]


@inner
def _travel(calls: Calls, seats: Seats, labels: Labels, pair: int, destination: int, rides: int) -> None:
    """Seat as many as the labelled journey has room for: first measure it, then board, last ride first."""
    passengers, journey = seats.waiting[pair], seats.logged[0]
    for boarding in range(2):
        node = destination
        for ride in range(rides, 0, -1):
            board, alight = labels.board[ride, node], labels.alight[ride, node]
            if board < 0:
                continue
            if boarding:
                _ride(seats, journey, pair, passengers, board, alight)
            else:
                passengers = min(passengers, _room(seats.room, board, alight))
            node = calls.stop[board]
        if passengers <= NOTHING:
            return
    seats.waiting[pair] -= passengers
    seats.transferring[pair] += passengers if seats.logged[0] > journey + 1 else 0.0


@inner
def _room(room: Floats, board: int, alight: int) -> float:
    least = np.inf
    for call in range(board, alight):
        least = min(least, room[call])
    return least


@inner
def _ride(seats: Seats, journey: int, pair: int, passengers: float, board: int, alight: int) -> None:
    for call in range(board, alight):
        seats.room[call] -= passengers
    row, log = seats.logged[0], seats.log
    if row < len(log):
        log[row, 0], log[row, 1], log[row, 2], log[row, 3], log[row, 4] = (
            journey,
            pair,
            passengers,
            board,
            alight,
        )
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
