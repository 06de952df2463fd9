"""Kernels that score routes: all journeys from scratch, or what one more route saves.

A journey costs its rides and a penalty for each boarding. It is the same both ways, so only the blocks on
and above the diagonal are counted.
"""

from transitplan.models.common.kernels import Array, inlined, step, whole
from transitplan.models.lines.routes.arrays import Routes, Space, Wishes
from transitplan.models.lines.routes.rows import (
    WIDTH,
    add_savings,
    bit_count,
    far,
    least,
    load,
    lowest_bit,
    no_sums,
    plus,
    smaller,
    store,
    total,
)


@step
def settle(wishes: Wishes, routes: Routes, count: int, space: Space) -> tuple[float, int]:
    """Correct the labels along the first routes until none changes (Bellman-Ford, 32 destinations at once).

    Returns the minutes that they save against having no journey, and the pairs that they join.
    """
    journeys, savings, joined = space.settled, 0.0, whole(0)
    blocks, stop_count, _ = journeys.shape
    for block in range(blocks):
        for stop in range(stop_count):
            store(journeys, block, stop, load(wishes.unserved, block, stop))
        route, unchanged = 0, 0
        while unchanged < count:
            unchanged = 1 if _ride(routes, route, journeys, block, wishes.penalty[0]) else unchanged + 1
            route = route + 1 if route + 1 < count else 0
        for stop in range(stop_count):
            row = load(journeys, block, stop)
            store(space.trial, block, stop, row)
            if stop < (block + 1) * WIDTH:
                savings += total(
                    add_savings(no_sums(), load(wishes.weights, block, stop), far(journeys), row)
                )
                joined += bit_count(smaller(row, far(journeys)))
    return savings, joined


@inlined
def _ride(routes: Routes, route: int, journeys: Array, block: int, penalty: int) -> bool:
    """Out and back. Whether any journey became quicker."""
    improved, size = 0, routes.size[route]
    on_board = far(journeys)
    for call in range(size):
        stop = routes.stops[route, call]
        on_board, there = plus(on_board, routes.units[route, call]), load(journeys, block, stop)
        improved |= smaller(on_board, there)
        store(journeys, block, stop, least(on_board, there))
        on_board = least(on_board, plus(there, penalty))
    on_board = far(journeys)
    for call in range(size - 1, -1, -1):
        stop = routes.stops[route, call]
        there = load(journeys, block, stop)
        improved |= smaller(on_board, there)
        store(journeys, block, stop, least(on_board, there))
        on_board = plus(least(on_board, plus(there, penalty)), routes.units[route, call])
    return improved != 0


@inlined
def price(wishes: Wishes, routes: Routes, route: int, space: Space, count_joined: bool) -> tuple[float, int]:
    """What the route adds to the settled ones, if no journey boards it twice: minutes saved, pairs joined.

    A journey gains only if it gets to one of the route's stops sooner, so few rows have to be touched.
    """
    settled, trial, arrivals = space.settled, space.trial, space.arrivals
    blocks, size, savings, joined = settled.shape[0], routes.size[route], no_sums(), whole(0)
    for block in range(blocks):
        _arrive(routes, route, space, block, wishes.penalty[0])
        gaining = 0
        for call in range(size):
            stop = routes.stops[route, call]
            sooner = smaller(load(arrivals, block, call), load(settled, block, stop))
            gaining |= sooner
            while sooner:
                column, sooner = lowest_bit(sooner), sooner & (sooner - 1)
                origin, units = block * WIDTH + column, arrivals[block, call, column]
                for goals in range(block, blocks):
                    onward = plus(load(settled, goals, stop), units)
                    store(trial, goals, origin, least(onward, load(trial, goals, origin)))
        while gaining:
            origin, gaining = block * WIDTH + lowest_bit(gaining), gaining & (gaining - 1)
            for goals in range(block, blocks):
                before, after = load(settled, goals, origin), load(trial, goals, origin)
                store(trial, goals, origin, before)
                savings = add_savings(savings, load(wishes.weights, goals, origin), before, after)
                if count_joined:
                    joined += bit_count(smaller(after, far(trial)) & ~smaller(before, far(trial)))
    return total(savings), joined


@inlined
def _arrive(routes: Routes, route: int, space: Space, block: int, penalty: int) -> None:
    """When passengers from each of the block's stops can arrive at each call, on this route."""
    settled, arrivals, size = space.settled, space.arrivals, routes.size[route]
    on_board = far(settled)
    for call in range(size):
        on_board = plus(on_board, routes.units[route, call])
        store(arrivals, block, call, on_board)
        on_board = least(on_board, plus(load(settled, block, routes.stops[route, call]), penalty))
    on_board = far(settled)
    for call in range(size - 1, -1, -1):
        store(arrivals, block, call, least(on_board, load(arrivals, block, call)))
        on_board = least(on_board, plus(load(settled, block, routes.stops[route, call]), penalty))
        on_board = plus(on_board, routes.units[route, call])
