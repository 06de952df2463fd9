"""Kernels that anneal the trips of all lines against linear rows.

A row may fall short at a price. Its price rises while it does, and all prices fall while none does.
"""

import math
from typing import NamedTuple

import numpy as np

from transitplan.models.lines.kernel import inner, kernel
from transitplan.models.lines.network import Ints
from transitplan.models.solver.program import Floats

SHORT = -1e-6
STEPS_PER_PRICING = 50
PRICE_RISE, PRICE_FALL = 1.02, 0.98
PARTNERS_TRIED = 6
FLEET_ROW, BUDGET_ROW = -2, -1


class Matrix(NamedTuple):
    line_start: Ints
    row: Ints
    value: Floats
    row_start: Ints
    line: Ints


class Lines(NamedTuple):
    fixed_cost: Floats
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
def anneal(matrix: Matrix, lines: Lines, state: State, draws: Floats, temperature: float) -> None:
    """One step for each row of `draws`, which holds uniform random numbers."""
    sore_row = np.int64(0)  # a literal would compile everything that it is passed to twice
    for step in range(len(draws)):
        draw = draws[step]
        state.counts[CHANGES] = 0
        change = _move(matrix, lines, state, draw, sore_row)
        accepted = change <= -temperature * math.log(1 - draw[0])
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
        if step % STEPS_PER_PRICING == 0:
            sore_row = _reprice(state, draw[1], temperature)


@inner
def _reprice(state: State, draw: float, temperature: float) -> int:
    """Returns one of the rows that fall short, if any does."""
    short, sore_row = state.counts[SHORT_ROWS], int(draw * len(state.slack))
    countdown = int(draw * short)
    for row in range(len(state.slack)):
        if not short:
            state.price[row] = max(state.price[row] * PRICE_FALL, temperature / 100)
        elif state.slack[row] < SHORT:
            state.price[row] = min(state.price[row] * PRICE_RISE, temperature * 1e6)
            sore_row, countdown = row if countdown == 0 else sore_row, countdown - 1
    return sore_row


@inner
def _move(matrix: Matrix, lines: Lines, state: State, draw: Floats, sore_row: int) -> float:
    line, other, kind = _running_line(state, draw[1]), _running_line(state, draw[2]), draw[3]
    trips = max(state.trips[line], 1)
    count = trips if draw[4] < 0.4 else 1 + int(trips * ((draw[4] - 0.4) / 0.6) ** 3)
    if kind < 0.1:
        return _add(matrix, lines, state, line, -count if kind < 0.06 else 1)
    if kind < 0.25:
        first, end = matrix.row_start[sore_row], matrix.row_start[sore_row + 1]
        other = matrix.line[first + int(draw[5] * (end - first))] if end > first else other
        if kind < 0.15:
            return _add(matrix, lines, state, other, count)
    elif kind < 0.8:
        other = _neighbour(lines, line, draw[5], draw[6]) if kind < 0.7 else other
    change = _add(matrix, lines, state, line, -count) + _add(matrix, lines, state, other, count)
    if kind > 0.55:
        change += _compensate(matrix, lines, state, lines.key[line] - lines.key[other], count, draw[7])
    return change


@inner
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


@inner
def _neighbour(lines: Lines, line: int, which: float, how_far: float) -> int:
    choice = int(which * 2 * lines.places.shape[1])
    distance = 1 + int(24 * how_far**4)
    place = lines.places[line, choice // 2] + (distance if choice % 2 else -distance)
    return lines.in_order[place % len(lines.in_order)]


@inner
def _running_line(state: State, draw: float) -> int:
    while True:
        index = int(draw * state.counts[RUNNING])
        line = state.running[index]
        if state.trips[line] > 0 or state.counts[RUNNING] == 1:
            return line
        state.counts[RUNNING] -= 1
        state.listed[line], state.running[index] = 0, state.running[state.counts[RUNNING]]


@inner
def _add(matrix: Matrix, lines: Lines, state: State, line: int, count: int) -> float:
    state.changes[state.counts[CHANGES], 0] = line
    state.changes[state.counts[CHANGES], 1] = state.trips[line]
    state.counts[CHANGES] += 1
    trips = min(max(state.trips[line] + count, lines.least_trips[line]), len(lines.rounded_up) - 1)
    return _set(
        matrix, lines, state, line, lines.rounded_up[trips] if count > 0 else lines.rounded_down[trips]
    )


@inner
def _set(matrix: Matrix, lines: Lines, state: State, line: int, trips: int) -> float:
    """Returns the change in cost and in the price of shortfalls."""
    before, state.trips[line] = state.trips[line], trips
    cost = lines.fixed_cost[line] * (min(trips, 1) - min(before, 1)) + lines.trip_cost[line] * (
        trips - before
    )
    state.costs[0] += cost
    per_trip = lines.vehicles_per_trip[line]
    vehicles = math.ceil(per_trip * trips + SHORT) - math.ceil(per_trip * before + SHORT)
    change = cost + _shift(state, len(state.slack) + FLEET_ROW, -float(vehicles))
    change += _shift(state, len(state.slack) + BUDGET_ROW, -cost)
    for entry in range(matrix.line_start[line], matrix.line_start[line + 1]):
        change += _shift(state, matrix.row[entry], matrix.value[entry] * (trips - before))
    return change


@inner
def _shift(state: State, row: int, amount: float) -> float:
    before = state.slack[row]
    after = state.slack[row] = before + amount
    if before >= SHORT and after >= SHORT:
        return 0.0
    state.counts[SHORT_ROWS] += int(after < SHORT) - int(before < SHORT)
    return state.price[row] * (min(before, 0.0) - min(after, 0.0))
