"""Kernels that anneal the trips of all lines against linear rows.

A row may fall short at a price. Its price rises while it does, and all prices fall while none does.
"""

import math
from typing import NamedTuple

from transitplan.models.common.kernels import Array, below, chance, kernel, step, whole
from transitplan.models.lines.network import Ints
from transitplan.models.solver.program import Floats

SHORT = -1e-6
STEPS_PER_PRICING = 50
PRICE_RISE, PRICE_FALL = 1.02, 0.98
PARTNERS_TRIED = 6
LOWEST_PRICE, HIGHEST_PRICE = 0.01, 1e6  # times the temperature
FLEET_ROW, HOURS_ROW, BUDGET_ROW = -3, -2, -1
MOST_CHANGES = 4

# The kinds of move, as a random number between 0 and 1 falls below each of these. The last kinds move
# trips to another line, and then make up for it on a third where they can.
CUT, ONE_MORE, ADD_WHERE_SHORT, SHIFT_WHERE_SHORT = 0.06, 0.1, 0.15, 0.25
SHIFT_TO_SIMILAR, SWAP_WITH_SIMILAR = 0.55, 0.7
ALL_TRIPS = 0.4  # the share of moves that take all of a line's trips
FARTHEST_NEIGHBOUR = 24


class Matrix(NamedTuple):
    line_start: Ints
    row: Ints
    value: Floats
    row_start: Ints
    line: Ints


class Lines(NamedTuple):
    route: Ints
    route_cost: Floats
    hours_per_trip: Floats
    trip_cost: Floats
    vehicles_per_trip: Floats
    least_trips: Ints
    rounded_down: Ints  # the allowed frequencies next to each number of trips
    rounded_up: Ints
    in_order: Ints  # the lines sorted in several ways, so that neighbours are alike
    places: Ints  # by line: where it stands in that list
    key: Ints  # the sum of random numbers for its links
    with_key: Ints  # a hash table of lines


class State(NamedTuple):
    trips: Ints
    running_lines: Ints  # of each route
    slack: Floats
    price: Floats
    running: Ints  # lines that run, and some that no longer do
    listed: Ints
    counts: Ints  # of `running`, of rows that fall short, and of changes in this move
    changes: Ints  # line and former trips
    costs: Floats  # of `trips` and of `best`
    best: Ints


RUNNING, SHORT_ROWS, CHANGES = 0, 1, 2


@kernel
def anneal(matrix: Matrix, lines: Lines, state: State, dice: Array, moves: int, temperature: float) -> None:
    short_row = whole(0)
    for move in range(moves):
        state.counts[CHANGES] = 0
        change = _move(matrix, lines, state, dice, short_row)
        accepted = change <= -temperature * math.log(1 - chance(dice))
        for index in range(state.counts[CHANGES] - 1, -1, -1):
            line = state.changes[index, 0]
            if not accepted:
                _set(matrix, lines, state, line, state.changes[index, 1])
            elif not state.listed[line]:
                state.listed[line], state.running[state.counts[RUNNING]] = 1, line
                state.counts[RUNNING] += 1
        if state.counts[SHORT_ROWS] == 0 and state.costs[0] < state.costs[1] + SHORT:
            state.costs[1] = state.costs[0]
            for line in range(len(state.trips)):
                state.best[line] = state.trips[line]
        if move % STEPS_PER_PRICING == 0:
            short_row = _reprice(state, chance(dice), temperature)


@step
def _reprice(state: State, draw: float, temperature: float) -> int:
    """Returns one of the rows that fall short, if any does."""
    short, short_row = state.counts[SHORT_ROWS], int(draw * len(state.slack))
    countdown = int(draw * short)
    for row in range(len(state.slack)):
        if not short:
            state.price[row] = max(state.price[row] * PRICE_FALL, temperature * LOWEST_PRICE)
        elif state.slack[row] < SHORT:
            state.price[row] = min(state.price[row] * PRICE_RISE, temperature * HIGHEST_PRICE)
            short_row, countdown = row if countdown == 0 else short_row, countdown - 1
    return short_row


@step
def _move(matrix: Matrix, lines: Lines, state: State, dice: Array, short_row: int) -> float:
    line, other, kind = _running_line(state, dice), _running_line(state, dice), chance(dice)
    trips = max(state.trips[line], 1)
    count = trips if chance(dice) < ALL_TRIPS else 1 + int(trips * chance(dice) ** 3)
    if kind < ONE_MORE:
        return _add(matrix, lines, state, line, -count if kind < CUT else 1)
    if kind < SHIFT_WHERE_SHORT:
        first, end = matrix.row_start[short_row], matrix.row_start[short_row + 1]
        other = matrix.line[first + below(dice, end - first)] if end > first else other
        if kind < ADD_WHERE_SHORT:
            return _add(matrix, lines, state, other, count)
    elif kind < SWAP_WITH_SIMILAR:
        other = _neighbour(lines, line, dice)
    change = _add(matrix, lines, state, line, -count) + _add(matrix, lines, state, other, count)
    if kind > SHIFT_TO_SIMILAR:
        change += _compensate(matrix, lines, state, lines.key[line] - lines.key[other], count, chance(dice))
    return change


@step
def _compensate(matrix: Matrix, lines: Lines, state: State, lost_key: int, count: int, draw: float) -> float:
    """Change another line so that every link keeps its trips, as when two lines swap their tails."""
    for attempt in range(PARTNERS_TRIED):
        partner = state.running[(int(draw * state.counts[RUNNING]) + attempt) % state.counts[RUNNING]]
        key = lines.key[partner] + lost_key
        heir = lines.with_key[key % len(lines.with_key)]
        if lines.key[heir] == key and state.trips[partner] > 0:
            count = min(count, state.trips[partner])
            return _add(matrix, lines, state, partner, -count) + _add(matrix, lines, state, heir, count)
    return 0.0


@step
def _neighbour(lines: Lines, line: int, dice: Array) -> int:
    choice = below(dice, 2 * lines.places.shape[1])
    distance = 1 + int(FARTHEST_NEIGHBOUR * chance(dice) ** 4)
    place = lines.places[line, choice // 2] + (distance if choice % 2 else -distance)
    return lines.in_order[place % len(lines.in_order)]


@step
def _running_line(state: State, dice: Array) -> int:
    while True:
        index = below(dice, state.counts[RUNNING])
        line = state.running[index]
        if state.trips[line] > 0 or state.counts[RUNNING] == 1:
            return line
        state.counts[RUNNING] -= 1
        state.listed[line], state.running[index] = 0, state.running[state.counts[RUNNING]]


@step
def _add(matrix: Matrix, lines: Lines, state: State, line: int, count: int) -> float:
    state.changes[state.counts[CHANGES], 0] = line
    state.changes[state.counts[CHANGES], 1] = state.trips[line]
    state.counts[CHANGES] += 1
    trips = min(max(state.trips[line] + count, lines.least_trips[line]), len(lines.rounded_up) - 1)
    return _set(
        matrix, lines, state, line, lines.rounded_up[trips] if count > 0 else lines.rounded_down[trips]
    )


@step
def _set(matrix: Matrix, lines: Lines, state: State, line: int, trips: int) -> float:
    """Returns the change in cost and in the price of shortfalls."""
    before, state.trips[line] = state.trips[line], trips
    route, were_running = lines.route[line], state.running_lines[lines.route[line]]
    state.running_lines[route] += min(trips, 1) - min(before, 1)
    opened = min(state.running_lines[route], 1) - min(were_running, 1)
    cost = lines.route_cost[route] * opened + lines.trip_cost[line] * (trips - before)
    state.costs[0] += cost
    per_trip = lines.vehicles_per_trip[line]
    vehicles = math.ceil(per_trip * trips + SHORT) - math.ceil(per_trip * before + SHORT)
    change = cost + _shift(state, len(state.slack) + FLEET_ROW, -float(vehicles))
    change += _shift(state, len(state.slack) + HOURS_ROW, lines.hours_per_trip[line] * (before - trips))
    change += _shift(state, len(state.slack) + BUDGET_ROW, -cost)
    for entry in range(matrix.line_start[line], matrix.line_start[line + 1]):
        change += _shift(state, matrix.row[entry], matrix.value[entry] * (trips - before))
    return change


@step
def _shift(state: State, row: int, amount: float) -> float:
    before = state.slack[row]
    after = state.slack[row] = before + amount
    if before >= SHORT and after >= SHORT:
        return 0.0
    state.counts[SHORT_ROWS] += int(after < SHORT) - int(before < SHORT)
    return state.price[row] * (min(before, 0.0) - min(after, 0.0))
