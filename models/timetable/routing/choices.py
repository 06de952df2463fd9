"""Passengers who choose among candidate routes while the timetable moves."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from transitplan.models.common import vectors
from transitplan.models.common.kernels import inlined, kernel, step, whole
from transitplan.models.common.vectors import WIDTH
from transitplan.models.timetable.graph.arcs import Graph, slack_of, wrap_lanes
from transitplan.models.timetable.moves.state import MOST_SHIFTS, Walker, aligned_floats
from transitplan.models.timetable.problem import Array, row_starts
from transitplan.models.timetable.routing.candidates import Alternatives

# A choice is among the routes from `first` up to `last`. `row` is a route's place in `rows`, or -1.
CHOICE = np.dtype([(name, "i4") for name in ("first", "last", "taken", "touched")] + [("passengers", "f4")])
ROUTE = np.dtype([("choice", "i4"), ("row", "i4"), ("duration", "f4")])


class Choices(NamedTuple):
    """The arcs' weights always include the passengers of each choice, on the route that they have taken."""

    choices: Array
    routes: Array
    first_arc: Array
    arcs: Array  # of each route
    first_user: Array
    users: Array  # of each arc: the routes that have it
    slack: Array  # of each arc, as counted in the routes' durations
    touched: Array
    rows: Array


def make_choices(alternatives: Alternatives, arc_count: int) -> Choices:
    """No route is taken until `choose_all` is called."""
    usage, choice, least, passengers = alternatives
    by_arc = sparse.csr_array((usage.data, usage.indices, usage.indptr), (len(choice), arc_count)).tocsc()
    starts = row_starts(choice, len(passengers))
    choices, routes = np.zeros(len(passengers), CHOICE), np.zeros(len(choice), ROUTE)
    choices["first"], choices["last"] = starts[:-1], starts[1:]
    choices["taken"], choices["passengers"] = -1, passengers
    routes["choice"], routes["row"], routes["duration"] = choice, -1, least
    return Choices(
        choices=choices,
        routes=routes,
        first_arc=usage.indptr.astype(np.uint32),
        arcs=usage.indices.astype(np.uint32),
        first_user=by_arc.indptr.astype(np.uint32),
        users=by_arc.indices.astype(np.uint32),
        slack=np.zeros(arc_count, np.float32),
        touched=np.zeros(len(passengers), np.uint32),
        rows=aligned_floats(len(choice) * MOST_SHIFTS),
    )


@kernel
def choose_all(graph: Graph, pool: Choices, times: Array) -> None:
    touched = whole(0)
    for arc in range(len(graph.arcs)):
        touched = _recount(graph, pool, times, arc, touched)
    for choice in range(len(pool.choices)):
        _choose(graph, pool, choice)


@step
def choose_again(graph: Graph, pool: Choices, walker: Walker, size: int) -> None:
    """After the members have moved."""
    touched = whole(0)
    for place in range(size):
        member = walker.members[place]
        if member.shift:
            for index in range(graph.first[member.node], graph.first[member.node + 1]):
                touched = _recount(graph, pool, walker.times, whole(graph.ends[index].arc), touched)
    for index in range(touched):
        _choose(graph, pool, whole(pool.touched[index]))


@inlined
def _recount(graph: Graph, pool: Choices, times: Array, arc: int, touched: int) -> int:
    change = slack_of(graph.arcs[arc], times) - pool.slack[arc]
    if change:
        pool.slack[arc] += change
        for index in range(pool.first_user[arc], pool.first_user[arc + 1]):
            route = pool.routes[pool.users[index]]
            route.duration += change
            touched = _touch(pool, route.choice, touched)
    return touched


@inlined
def _touch(pool: Choices, choice: int, touched: int) -> int:
    if pool.choices[choice].touched:
        return touched
    pool.choices[choice].touched = 1
    pool.touched[touched] = choice
    return touched + 1


@inlined
def _choose(graph: Graph, pool: Choices, index: int) -> None:
    choice = pool.choices[index]
    choice.touched = 0
    best = max(choice.taken, choice.first)
    for route in range(choice.first, choice.last):
        if pool.routes[route].duration < pool.routes[best].duration:
            best = route
    if best != choice.taken:
        if choice.taken >= 0:
            _load(graph, pool, whole(choice.taken), -choice.passengers)
        _load(graph, pool, best, choice.passengers)
        choice.taken = best


@inlined
def _load(graph: Graph, pool: Choices, route: int, passengers: float) -> None:
    for index in range(pool.first_arc[route], pool.first_arc[route + 1]):
        graph.arcs[pool.arcs[index]].weight += passengers


@step
def price_switching(graph: Graph, pool: Choices, walker: Walker, cut: int, width: int) -> None:
    """Takes from the cost of each of the walker's shifts what passengers would save by switching routes."""
    touched, used = whole(0), 0
    for index in range(cut):
        end = graph.ends[walker.cut[index]]
        slack = pool.slack[end.arc]
        for lane in range(0, width, WIDTH):
            shifted = wrap_lanes(graph.arcs[end.arc], vectors.load(walker.shifts, lane) * end.sign + slack)
            vectors.store(walker.spare, lane, shifted - slack)
        for user in range(pool.first_user[end.arc], pool.first_user[end.arc + 1]):
            route = pool.routes[pool.users[user]]
            if route.row < 0:
                route.row, used = used, used + width
                touched = _touch(pool, route.choice, touched)
                for lane in range(0, width, WIDTH):
                    vectors.store(
                        pool.rows, route.row + lane, vectors.load(walker.spare, lane) + route.duration
                    )
            else:
                for lane in range(0, width, WIDTH):
                    duration = vectors.load(pool.rows, route.row + lane) + vectors.load(walker.spare, lane)
                    vectors.store(pool.rows, route.row + lane, duration)
    for index in range(touched):
        choice = pool.choices[pool.touched[index]]
        for lane in range(0, width, WIDTH):
            taken = shortest = _durations(pool, choice.taken, lane)
            for other in range(choice.first, choice.last):
                shortest = vectors.minimum(shortest, _durations(pool, other, lane))
            vectors.store(
                walker.rows, lane, vectors.load(walker.rows, lane) + (shortest - taken) * choice.passengers
            )
        choice.touched = 0
        for other in range(choice.first, choice.last):
            pool.routes[other].row = -1


@inlined
def _durations(pool: Choices, index: int, lane: int) -> object:
    route = pool.routes[np.uint64(index)]
    return vectors.spread(route.duration) if route.row < 0 else vectors.load(pool.rows, route.row + lane)
