"""Moves that add, remove and shorten services.

Each keeps as many services starting at a turning point between the terminals as end there.
"""

from transitplan.models.common.kernels import below, chance, step
from transitplan.models.short_turn.search.retiming import even_out, in_steps, shift
from transitplan.models.short_turn.simulation.plan import (
    NONE,
    SPARE,
    Entry,
    Packed,
    Plan,
    edit,
    time_at,
)
from transitplan.models.solver.program import Floats

REACH = 8  # the most neighbours on each side that make room, or close up


@step
def move_entry(plan: Plan, direction: int, source: int, target: int) -> None:
    services = plan.services[direction]
    spare, towards = len(services) - 1, 1 if target > source else -1
    services[spare] = services[source]
    for place in range(source, target, towards):
        services[place] = services[place + towards]
    services[target] = services[spare]


@step
def turning_point(problem: Packed, direction: int, low: int, high: int) -> int:
    """A random one from `low` to `high`, or NONE."""
    chosen, seen = NONE, 0
    for stop in range(low, high + 1):
        if problem.can_turn[direction, stop]:
            seen += 1
            if below(problem.dice, seen) == 0:
                chosen = stop
    return chosen


@step
def add(problem: Packed, plan: Plan, holds: Floats, direction: int, stop: int, time: float) -> int:
    """Add a full-length service that leaves `stop` at `time`, and give its place."""
    services, count, place = plan.services[direction], plan.count[direction], 0
    while place < count and time_at(problem, direction, services[place], stop) < time:
        place += 1
    move_entry(plan, direction, count, place)
    plan.count[direction] += 1
    service = services[place]
    edit(holds, service)
    service.first, service.last, service.delay = 0, problem.stops - 1, 0.0
    service.start = in_steps(problem, time - problem.nominal[direction, stop])
    for each in range(problem.stops):
        holds[service.row, each] = 0.0
    reach = below(problem.dice, REACH)
    even_out(problem, plan, holds, direction, place - 1 - reach, place)
    even_out(problem, plan, holds, direction, place, place + 1 + reach)
    return place


@step
def has_room(plan: Plan) -> bool:
    return max(plan.count[0], plan.count[1]) + 2 * SPARE < plan.services.shape[1]


@step
def remove(problem: Packed, plan: Plan, holds: Floats, direction: int, place: int) -> None:
    """Take out a service. Those that it was linked to midway run on to the terminals instead."""
    service = plan.services[direction, place]
    if service.last < problem.stops - 1:
        move_turn(problem, plan, holds, direction, service, problem.stops - 1, True)
    if service.first > 0:
        move_turn(problem, plan, holds, direction, service, 0, False)
    plan.count[direction] -= 1
    move_entry(plan, direction, place, plan.count[direction])
    reach = below(problem.dice, REACH)
    even_out(problem, plan, holds, direction, place - 1 - reach, place + reach)


@step
def partner(problem: Packed, plan: Plan, direction: int, service: Entry, stop: int, at_end: bool) -> int:
    """Of the opposite services that share this one's end (or start), the best fit for a turn at `stop`."""
    back, far = 1 - direction, problem.stops - 1
    turn = problem.least_turn + chance(problem.dice) * (problem.longest_turn - problem.least_turn)
    wanted = time_at(problem, direction, service, stop) + (turn if at_end else -turn)
    best, best_miss = NONE, 1e18
    for place in range(plan.count[back]):
        other = plan.services[back, place]
        if (far - other.first == service.last) if at_end else (far - other.last == service.first):
            miss = abs(time_at(problem, back, other, far - stop) - wanted)
            if miss < best_miss:
                best, best_miss = place, miss
    return best


@step
def move_turn(
    problem: Packed, plan: Plan, holds: Floats, direction: int, service: Entry, stop: int, at_end: bool
) -> None:
    """End (or start) the service at `stop`, and an opposite service with it."""
    old = service.last if at_end else service.first
    place = partner(problem, plan, direction, service, min(stop, old) if at_end else max(stop, old), at_end)
    if place == NONE:
        return
    other, mirrored = plan.services[1 - direction, place], problem.stops - 1 - stop
    if (mirrored >= other.last) if at_end else (mirrored <= other.first):
        return
    set_end(problem, holds, direction, service, stop, at_end)
    set_end(problem, holds, 1 - direction, other, mirrored, not at_end)
    if 0 < stop < problem.stops - 1 and chance(problem.dice) < 0.7:
        sign = 1.0 if at_end else -1.0
        apart = time_at(problem, 1 - direction, other, mirrored) - time_at(problem, direction, service, stop)
        turn = sign * apart + problem.least_dwell[direction, stop]
        lacking = min(max(turn, problem.least_turn), problem.longest_turn) - turn
        own = in_steps(problem, chance(problem.dice) * lacking)
        shift(holds, service, -sign * own)
        shift(holds, other, sign * in_steps(problem, lacking - own))


@step
def set_end(problem: Packed, holds: Floats, direction: int, service: Entry, stop: int, at_end: bool) -> None:
    edit(holds, service)
    time = time_at(problem, direction, service, stop)
    if at_end:
        service.delay += time - time_at(problem, direction, service, service.last)
        service.delay += problem.nominal[direction, service.last] - problem.nominal[direction, stop]
        service.last = stop
    else:
        service.start, service.first = in_steps(problem, time), stop
    for each in range(problem.stops):
        if not service.first < each < service.last:
            holds[service.row, each] = 0.0
