"""Moves that change when services run and where they stop."""

from transitplan.models.common.kernels import below, chance, inlined, step
from transitplan.models.short_turn.network_search.layout import NEVER, Layout
from transitplan.models.short_turn.network_search.state import NONE, SKIP, State, edit, is_free

LONGEST_SHIFT, LONGEST_SPAN = 480, 7200


@inlined
def some_seconds(layout: Layout, state: State, most: int) -> int:
    """Whole steps, of either sign and any magnitude up to `most`."""
    unit = layout.limits.step
    size = unit * int(max(most / unit, 2.0) ** chance(state.dice) + 0.5)
    return size if below(state.dice, 2) else -size


@inlined
def shift(state: State, service: int, seconds: int) -> None:
    edit(state, service)
    state.services[service].start += seconds
    state.services[service].end += seconds


@step
def shift_alike(layout: Layout, state: State, chosen: int, for_good: bool) -> None:
    """The services of a route, of a line, from a stop or of the network, perhaps only for a while."""
    own, kind = layout.courses[state.services[chosen].course], below(state.dice, 7)
    start, seconds = state.services[chosen].start, some_seconds(layout, state, LONGEST_SHIFT // 2)
    earliest = start - (below(state.dice, LONGEST_SPAN) if not for_good and below(state.dice, 3) else NEVER)
    latest = start + (below(state.dice, LONGEST_SPAN) if not for_good and below(state.dice, 3) else NEVER)
    for number, service in enumerate(state.services):
        if service.course != NONE and earliest <= service.start <= latest:
            course = layout.courses[service.course]
            is_back = course.origin == own.goal and course.goal == own.origin
            is_alike = course.origin == own.origin if kind == 5 else course.line == own.line or is_back
            if course.route == own.route or (kind > 2 and is_alike) or kind == 6:
                shift(state, number, seconds)


@step
def drag_duty(layout: Layout, state: State, chosen: int) -> None:
    """Shifts the train's later and earlier services as far as its turns need."""
    limits, version = layout.limits, state.tally[0].accepted
    for sign in range(-1, 2, 2):
        service = chosen
        for _ in range(1 + below(state.dice, 8)):
            linked = state.following[version, service] if sign > 0 else state.preceding[version, service]
            if linked == NONE or state.services[linked].course == NONE:
                break
            lacking = lacking_turn(
                layout, state, service if sign > 0 else linked, linked if sign > 0 else service
            )
            if not lacking:
                break
            shift(state, linked, sign * -(-lacking // limits.step) * limits.step)
            service = linked


@inlined
def lacking_turn(layout: Layout, state: State, ended: int, started: int) -> int:
    """By how much the turn between two services must grow."""
    turn, limits = state.services[started].start - state.services[ended].end, layout.limits
    has_depot = layout.pools[layout.courses[state.services[ended].course].to_pool].has_depot
    return max(limits.least_turn - turn, 0) - max(turn - limits.longest_turn, 0) * (not has_depot)


@step
def vary_stop(layout: Layout, state: State, number: int, for_route: bool) -> None:
    """Skips a stop, serves it again, or stands there for longer or shorter; perhaps with the whole route."""
    course, holds = layout.courses[state.services[number].course], state.holds[number]
    if course.calls < 3:
        return
    at = 1 + below(state.dice, course.calls - 2)
    if chance(state.dice) < 0.4:  # few stops have a hold to take back, so look for one
        while at < course.calls - 2 and holds[at] == 0:
            at += 1
    call, choice = layout.calls[course.first_call + at], chance(state.dice)
    if call.passes:
        return
    if holds[at] != 0 and choice < 0.5:
        hold = 0
    elif layout.limits.may_skip and choice > 0.8 and is_free(state, number) and not for_route:
        hold = SKIP
    else:
        hold = min(max(max(holds[at], 0) + some_seconds(layout, state, call.most_hold), 0), call.most_hold)
    keeps_later_times = below(state.dice, 2)
    for other in range(len(state.services)) if for_route else range(number, number + 1):
        if state.services[other].course != NONE:
            its = layout.courses[state.services[other].course]
            place = course.first_call + at - its.first_call
            if 0 < place < its.calls - 1:
                edit(state, other)
                before, state.holds[other, place] = state.holds[other, place], hold
                longer = (-call.dwell if hold == SKIP else hold) - (-call.dwell if before == SKIP else before)
                state.services[other].end += longer
                shift(state, other, -longer * keeps_later_times)
