"""Moves that add, remove and divert services. Each keeps the trains balanced where there is no depot."""

from transitplan.models.common.kernels import below, chance, inlined, step
from transitplan.models.short_turn.network_search.layout import NEVER, Layout
from transitplan.models.short_turn.network_search.retiming import lacking_turn, shift
from transitplan.models.short_turn.network_search.state import NONE, State, edit, is_free

ATTEMPTS = 8


@step
def move_turn(layout: Layout, state: State, number: int) -> None:
    """Ends the service elsewhere, perhaps on another branch, and moves the start of another with it."""
    service, limits = state.services[number], layout.limits
    old, new = layout.courses[service.course], NONE
    for _ in range(ATTEMPTS):
        if new == NONE or layout.courses[new].goal == old.goal:
            new = _course(layout, state, old.origin, _any_turn(layout, state), old.route)
    if new == NONE:
        return
    goal = layout.courses[new].goal
    wanted = service.start + layout.courses[new].seconds + limits.least_turn
    wanted += below(state.dice, limits.longest_turn - limits.least_turn + 1)
    partner, onward, least_miss = NONE, NONE, NEVER
    for other, entry in enumerate(state.services):
        if is_free(state, other) and other != number and layout.courses[entry.course].origin == old.goal:
            its = layout.courses[entry.course]
            course = _course(layout, state, goal, its.goal, its.route)
            if course != NONE and abs(entry.end - layout.courses[course].seconds - wanted) < least_miss:
                partner, onward, least_miss = (
                    other,
                    course,
                    abs(entry.end - layout.courses[course].seconds - wanted),
                )
    _set_course(layout, state, number, new, service.start)
    between_depots = (
        layout.pools[old.to_pool].has_depot and layout.pools[layout.courses[new].to_pool].has_depot
    )
    if partner != NONE and not (between_depots and chance(state.dice) < 0.25):
        _set_course(
            layout, state, partner, onward, state.services[partner].end - layout.courses[onward].seconds
        )
        if chance(state.dice) < 0.7:
            lacking = lacking_turn(layout, state, number, partner) // limits.step
            own = int(chance(state.dice) * lacking)
            shift(state, number, -own * limits.step)
            shift(state, partner, (lacking - own) * limits.step)


@step
def move_start(layout: Layout, state: State, number: int) -> None:
    """Starts the service from another depot."""
    service = state.services[number]
    old = layout.courses[service.course]
    for _ in range(ATTEMPTS * layout.pools[old.from_pool].has_depot):
        new = _course(layout, state, _any_turn(layout, state), old.goal, old.route)
        if new != NONE and new != service.course and layout.pools[layout.courses[new].from_pool].has_depot:
            _set_course(layout, state, number, new, service.end - layout.courses[new].seconds)
            return


@step
def remove(layout: Layout, state: State, number: int) -> None:
    """A service from a depot, and the next ones of its train until it is at a depot again."""
    is_single = chance(state.dice) < 0.4
    while number != NONE and is_free(state, number):
        at_depot = layout.pools[layout.courses[state.services[number].course].to_pool].has_depot
        edit(state, number)
        state.services[number].course = NONE
        if at_depot and is_single:
            return
        number, is_single = state.following[state.tally[0].accepted, number], True


@step
def add(layout: Layout, state: State) -> None:
    """A service from a depot, into a gap, and mostly its way back."""
    limits, out = layout.limits, below(state.dice, len(layout.courses))
    for _ in range(ATTEMPTS):
        if not layout.pools[layout.courses[out].from_pool].has_depot:
            out = below(state.dice, len(layout.courses))
    course = layout.courses[out]
    wanted = below(state.dice, int(limits.window) + 3 * course.seconds // 2) - course.seconds
    start = _into_gap(layout, state, out, wanted)
    _set_course(layout, state, _unused(state), out, start)
    back = _course(layout, state, course.goal, course.origin, course.route)
    if back != NONE and (chance(state.dice) < 0.6 or not layout.pools[course.to_pool].has_depot):
        ready = start + course.seconds + limits.least_turn
        start = _into_gap(
            layout, state, back, ready + below(state.dice, limits.longest_turn - limits.least_turn + 1)
        )
        _set_course(layout, state, _unused(state), back, max(start, ready))


@step
def _into_gap(layout: Layout, state: State, number: int, start: int) -> int:
    """The start that puts the course midway between two trains on one of its links."""
    course, lead, tally = layout.courses[number], 0, state.tally[0]
    last = course.first_call + 1 + below(state.dice, course.calls - 1)
    for call in layout.calls[course.first_call + 1 : last]:
        lead += call.run + call.dwell * (not call.passes)
    before, after = start + lead - layout.limits.longest_headway, start + lead + layout.limits.longest_headway
    for hop in state.hops[tally.accepted, : tally.hops[tally.accepted]]:
        if hop.link == layout.calls[last].link:
            if hop.depart > start + lead:
                after = min(after, hop.depart)
                break
            before = max(before, hop.depart)
    return (before + after) // 2 - lead


@step
def _course(layout: Layout, state: State, origin: int, goal: int, route: int) -> int:
    """One between the two stops, mostly on this route if it has one; or NONE."""
    pair = origin * len(layout.change) + goal
    first, end = layout.first_course[pair], layout.first_course[pair + 1]
    for course in range(first, end):
        if layout.courses[course].route == route and chance(state.dice) < 0.9:
            return course
    return first + below(state.dice, end - first) if first < end else NONE


@step
def _set_course(layout: Layout, state: State, number: int, course: int, start: int) -> None:
    if number != NONE:
        edit(state, number)
        service, unit = state.services[number], layout.limits.step
        service.course, service.start = course, start // unit * unit
        service.end = service.start + layout.courses[course].seconds
        for call in range(state.holds.shape[1]):
            state.holds[number, call] = 0


@inlined
def _any_turn(layout: Layout, state: State) -> int:
    return layout.turning[below(state.dice, len(layout.turning))]


@inlined
def _unused(state: State) -> int:
    for number, service in enumerate(state.services):
        if service.course == NONE:
            return number
    return NONE
