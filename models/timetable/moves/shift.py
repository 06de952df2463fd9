"""Shift a cluster of nodes by one amount, with every passenger free to switch routes."""

import numpy as np

from transitplan.models.common import vectors
from transitplan.models.common.kernels import below, step, whole
from transitplan.models.common.vectors import WIDTH
from transitplan.models.timetable.graph.arcs import Graph, cost_vector, slack_of, wrap, wrap_vector
from transitplan.models.timetable.moves.state import MOST_SHIFTS, SearchState, draw, enlist
from transitplan.models.timetable.routing.choices import Choices, price_switching


@step
def gather_blocks(graph: Graph, state: SearchState, root: int, count: int) -> int:
    """The root's block, and blocks that hang together with it by short and busy changes."""
    size, place = enlist(state, 0, root), 0
    for remaining in range(count - 1, -1, -1):
        while place < size:
            node = state.members[place].node
            for index in range(graph.first[node], graph.first_loose[node]):
                if state.place[graph.ends[index].other] < 0:
                    size = enlist(state, size, graph.ends[index].other)
            place += 1
        if remaining:
            partner = _partner(graph, state, size)
            if partner >= 0:
                size = enlist(state, size, partner)
    return size


@step
def _partner(graph: Graph, state: SearchState, size: int) -> int:
    partner, strongest = -1, -np.inf
    for place in range(size):
        node = state.members[place].node
        for index in range(graph.first_loose[node], graph.first[node + 1]):
            end = graph.ends[index]
            if state.place[end.other] < 0:
                arc = graph.arcs[end.arc]
                bond = arc.weight * (arc.period - 2 * slack_of(arc, state.times))
                bond /= 1 + below(state.dice, 1024)
                if bond > strongest:
                    partner, strongest = whole(end.other), bond
    return partner


@step
def gather_stretch(graph: Graph, state: SearchState, root: int) -> int:
    """The nodes that must give way if the root is pushed a little, and by chance their tight neighbours."""
    push = (1 + below(state.dice, 2) * below(state.dice, 3)) * (2 * below(state.dice, 2) - 1)
    reach = 1 << below(state.dice, 6)
    size, place = enlist(state, 0, root), 0
    while place < size:
        node = state.members[place].node
        for index in range(graph.first[node], graph.first[node + 1]):
            end = graph.ends[index]
            arc = graph.arcs[end.arc]
            if state.place[end.other] < 0 and arc.penalty > 0:
                breaks = wrap(arc, slack_of(arc, state.times) + end.sign * push) > arc.span
                if breaks or (
                    index < graph.first_loose[node]
                    and below(state.dice, reach) > (0 if place else reach // 2)
                ):
                    size = enlist(state, size, end.other)
        place += 1
    return size


@step
def propose_shift(graph: Graph, options: Choices, state: SearchState, size: int, temperature: float) -> None:
    cut, least, most = _find_cut(graph, state, size)
    count = _list_shifts(state, least, most)
    shift = 0
    if count > 1:
        for cell in range(0, count, WIDTH):
            total = vectors.spread(0)
            for index in range(cut):
                end = graph.ends[state.cut[index]]
                arc = graph.arcs[end.arc]
                shifted = vectors.load(state.shifts, cell) * end.sign + slack_of(arc, state.times)
                total = total + cost_vector(arc, wrap_vector(arc, shifted))
            vectors.store(state.rows, cell, total)
        if len(options.choices):
            price_switching(graph, options, state, cut, -(-count // WIDTH) * WIDTH)
        shift = int(state.shifts[draw(state, state.rows, whole(0), count, temperature)]) % graph.period
    for place in range(size):
        state.members[place].shift = shift


@step
def _find_cut(graph: Graph, state: SearchState, size: int) -> tuple[int, int, int]:
    """Lists the ends that leave the cluster. Returns their number, and the range of shifts worth trying."""
    cut, least, most, period = 0, -graph.period, graph.period, 1
    for place in range(size):
        node = state.members[place].node
        for index in range(graph.first[node], graph.first[node + 1]):
            end = graph.ends[index]
            if state.place[end.other] < 0:
                state.cut[cut] = index
                cut += 1
                arc = graph.arcs[end.arc]
                period = max(period, int(arc.period))
                if index < graph.first_loose[node]:
                    shorter = int(slack_of(arc, state.times))
                    longer = max(int(arc.span) - shorter, 0)
                    least = max(least, -shorter if end.sign > 0 else -longer)
                    most = min(most, longer if end.sign > 0 else shorter)
    if most - least >= period:
        least = max(least, min(-(period // 2), most - period + 1))
        most = least + period - 1
    return cut, least, most


@step
def _list_shifts(state: SearchState, least: int, most: int) -> int:
    """No shift, and all others in the range, or an even sample of them."""
    spacing = (most - least) // (MOST_SHIFTS - 1) + 1
    state.shifts[0], count = 0, 1
    for shift in range(least + below(state.dice, spacing), most + 1, spacing):
        if shift:
            state.shifts[count] = shift
            count += 1
    return count
