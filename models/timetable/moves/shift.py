"""Shift a cluster of nodes by one amount, with every passenger free to switch routes."""

import numpy as np

from transitplan.models.common import vectors
from transitplan.models.common.kernels import below, step, whole
from transitplan.models.common.vectors import WIDTH
from transitplan.models.timetable.graph.arcs import Graph, cost_lanes, slack_of, wrap, wrap_lanes
from transitplan.models.timetable.moves.state import MOST_SHIFTS, Walker, draw, enlist
from transitplan.models.timetable.routing.choices import Choices, price_switching


@step
def gather_blocks(graph: Graph, walker: Walker, root: int, count: int) -> int:
    """The root's block, and blocks that hang together with it by short and busy changes."""
    size, place = enlist(walker, 0, root), 0
    for remaining in range(count - 1, -1, -1):
        while place < size:
            node = walker.members[place].node
            for index in range(graph.first[node], graph.first_loose[node]):
                if walker.place[graph.ends[index].other] < 0:
                    size = enlist(walker, size, graph.ends[index].other)
            place += 1
        if remaining:
            partner = _partner(graph, walker, size)
            if partner >= 0:
                size = enlist(walker, size, partner)
    return size


@step
def _partner(graph: Graph, walker: Walker, size: int) -> int:
    partner, strongest = -1, -np.inf
    for place in range(size):
        node = walker.members[place].node
        for index in range(graph.first_loose[node], graph.first[node + 1]):
            end = graph.ends[index]
            if walker.place[end.other] < 0:
                arc = graph.arcs[end.arc]
                bond = arc.weight * (arc.period - 2 * slack_of(arc, walker.times))
                bond /= 1 + below(walker.dice, 1024)
                if bond > strongest:
                    partner, strongest = whole(end.other), bond
    return partner


@step
def gather_stretch(graph: Graph, walker: Walker, root: int) -> int:
    """The nodes that must give way if the root is pushed a little, and by chance their tight neighbours."""
    push = (1 + below(walker.dice, 2) * below(walker.dice, 3)) * (2 * below(walker.dice, 2) - 1)
    reach = 1 << below(walker.dice, 6)
    size, place = enlist(walker, 0, root), 0
    while place < size:
        node = walker.members[place].node
        for index in range(graph.first[node], graph.first[node + 1]):
            end = graph.ends[index]
            arc = graph.arcs[end.arc]
            if walker.place[end.other] < 0 and arc.penalty > 0:
                breaks = wrap(arc, slack_of(arc, walker.times) + end.sign * push) > arc.span
                if breaks or (
                    index < graph.first_loose[node]
                    and below(walker.dice, reach) > (0 if place else reach // 2)
                ):
                    size = enlist(walker, size, end.other)
        place += 1
    return size


@step
def propose_shift(graph: Graph, pool: Choices, walker: Walker, size: int, temperature: float) -> None:
    cut, least, most = _find_cut(graph, walker, size)
    count = _list_shifts(walker, least, most)
    shift = 0
    if count > 1:
        for lane in range(0, count, WIDTH):
            total = vectors.spread(0)
            for index in range(cut):
                end = graph.ends[walker.cut[index]]
                arc = graph.arcs[end.arc]
                shifted = vectors.load(walker.shifts, lane) * end.sign + slack_of(arc, walker.times)
                total = total + cost_lanes(arc, wrap_lanes(arc, shifted))
            vectors.store(walker.rows, lane, total)
        if len(pool.choices):
            price_switching(graph, pool, walker, cut, -(-count // WIDTH) * WIDTH)
        shift = int(walker.shifts[draw(walker, walker.rows, whole(0), count, temperature)]) % graph.period
    for place in range(size):
        walker.members[place].shift = shift


@step
def _find_cut(graph: Graph, walker: Walker, size: int) -> tuple[int, int, int]:
    """Lists the ends that leave the cluster. Returns their number, and the range of shifts worth trying."""
    cut, least, most, period = 0, -graph.period, graph.period, 1
    for place in range(size):
        node = walker.members[place].node
        for index in range(graph.first[node], graph.first[node + 1]):
            end = graph.ends[index]
            if walker.place[end.other] < 0:
                walker.cut[cut] = index
                cut += 1
                arc = graph.arcs[end.arc]
                period = max(period, int(arc.period))
                if index < graph.first_loose[node]:
                    shorter = int(slack_of(arc, walker.times))
                    longer = max(int(arc.span) - shorter, 0)
                    least = max(least, -shorter if end.sign > 0 else -longer)
                    most = min(most, longer if end.sign > 0 else shorter)
    if most - least >= period:
        least = max(least, min(-(period // 2), most - period + 1))
        most = least + period - 1
    return cut, least, most


@step
def _list_shifts(walker: Walker, least: int, most: int) -> int:
    """No shift, and all others in the range, or an even sample of them."""
    spacing = (most - least) // (MOST_SHIFTS - 1) + 1
    walker.shifts[0], count = 0, 1
    for shift in range(least + below(walker.dice, spacing), most + 1, spacing):
        if shift:
            walker.shifts[count] = shift
            count += 1
    return count
