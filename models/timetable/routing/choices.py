"""Passengers who choose among candidate routes while the timetable moves."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from transitplan.models.common import vectors
from transitplan.models.common.kernels import inlined, kernel, step, whole
from transitplan.models.common.vectors import WIDTH
from transitplan.models.timetable.graph.arcs import Graph, slack_of, wrap_vector
from transitplan.models.timetable.moves.state import MOST_SHIFTS, SearchState, aligned_floats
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
def choose_all(graph: Graph, options: Choices, times: Array) -> None:
    touched = whole(0)
    for arc in range(len(graph.arcs)):
        touched = _recount(graph, options, times, arc, touched)
    for choice in range(len(options.choices)):
        _choose(graph, options, choice)


@step
def choose_again(graph: Graph, options: Choices, state: SearchState, size: int) -> None:
    """After the members have moved."""
    touched = whole(0)
    for place in range(size):
        member = state.members[place]
        if member.shift:
            for index in range(graph.first[member.node], graph.first[member.node + 1]):
                touched = _recount(graph, options, state.times, whole(graph.ends[index].arc), touched)
    for index in range(touched):
        _choose(graph, options, whole(options.touched[index]))


@inlined
def _recount(graph: Graph, options: Choices, times: Array, arc: int, touched: int) -> int:
    change = slack_of(graph.arcs[arc], times) - options.slack[arc]
    if change:
        options.slack[arc] += change
        for index in range(options.first_user[arc], options.first_user[arc + 1]):
            route = options.routes[options.users[index]]
            route.duration += change
            touched = _touch(options, route.choice, touched)
    return touched


@inlined
def _touch(options: Choices, choice: int, touched: int) -> int:
    if options.choices[choice].touched:
        return touched
    options.choices[choice].touched = 1
    options.touched[touched] = choice
    return touched + 1


@inlined
def _choose(graph: Graph, options: Choices, index: int) -> None:
    choice = options.choices[index]
    choice.touched = 0
    best = max(choice.taken, choice.first)
    for route in range(choice.first, choice.last):
        if options.routes[route].duration < options.routes[best].duration:
            best = route
    if best != choice.taken:
        if choice.taken >= 0:
            _load(graph, options, whole(choice.taken), -choice.passengers)
        _load(graph, options, best, choice.passengers)
        choice.taken = best


@inlined
def _load(graph: Graph, options: Choices, route: int, passengers: float) -> None:
    for index in range(options.first_arc[route], options.first_arc[route + 1]):
        graph.arcs[options.arcs[index]].weight += passengers


@step
def price_switching(graph: Graph, options: Choices, state: SearchState, cut: int, width: int) -> None:
    """Takes from the cost of each of the state's shifts what passengers would save by switching routes."""
    touched, used = whole(0), 0
    for index in range(cut):
        end = graph.ends[state.cut[index]]
        slack = options.slack[end.arc]
        for cell in range(0, width, WIDTH):
            shifted = wrap_vector(graph.arcs[end.arc], vectors.load(state.shifts, cell) * end.sign + slack)
            vectors.store(state.spare, cell, shifted - slack)
        for user in range(options.first_user[end.arc], options.first_user[end.arc + 1]):
            route = options.routes[options.users[user]]
            if route.row < 0:
                route.row, used = used, used + width
                touched = _touch(options, route.choice, touched)
                for cell in range(0, width, WIDTH):
                    vectors.store(
                        options.rows, route.row + cell, vectors.load(state.spare, cell) + route.duration
                    )
            else:
                for cell in range(0, width, WIDTH):
                    duration = vectors.load(options.rows, route.row + cell) + vectors.load(state.spare, cell)
                    vectors.store(options.rows, route.row + cell, duration)
    for index in range(touched):
        choice = options.choices[options.touched[index]]
        for cell in range(0, width, WIDTH):
            taken = shortest = _durations(options, choice.taken, cell)
            for other in range(choice.first, choice.last):
                shortest = vectors.minimum(shortest, _durations(options, other, cell))
            vectors.store(
                state.rows, cell, vectors.load(state.rows, cell) + (shortest - taken) * choice.passengers
            )
        choice.touched = 0
        for other in range(choice.first, choice.last):
            options.routes[other].row = -1


@inlined
def _durations(options: Choices, index: int, cell: int) -> object:
    route = options.routes[np.uint64(index)]
    return vectors.spread(route.duration) if route.row < 0 else vectors.load(options.rows, route.row + cell)
