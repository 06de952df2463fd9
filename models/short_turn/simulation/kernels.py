"""The fast simulation. It runs only the services that a trial changed, and those that they disturb.

A broken rule is measured in minutes, so that the search can cross schedules that break it a little.
"""

import math

from transitplan.models.common.kernels import kernel, step
from transitplan.models.short_turn.problem import onward_step
from transitplan.models.short_turn.simulation.plan import (
    EMPTY_ROW,
    FORBIDDEN,
    SKIP,
    Entry,
    Packed,
    Plan,
    Store,
    edit,
    end_time,
)
from transitplan.models.short_turn.simulation.trains import link_trains, too_many_standing

FEASIBLE = 1e-7  # the most violation that counts as none
ROUNDING = 1e-9
SERVICE_CLUTTER, STOP_CLUTTER = 3.0, 1.0


@kernel
def simulate(problem: Packed, plan: Plan, store: Store) -> tuple[float, float, float]:
    """What the plan saves against running no trains, its violation and its clutter.

    Clutter counts services, skipped stops and holds, so that the search can shed those that save nothing.
    """
    saving = violation = clutter = minutes = 0.0
    for direction in range(2):
        ahead, disturbed = EMPTY_ROW, False
        for place in range(plan.count[direction]):
            service = plan.services[direction, place]
            if disturbed or service.edited or service.follows != ahead // 2:
                edit(store.hold, service)
                _run(problem, store, direction, service, ahead)
                service.follows, service.edited = ahead // 2, False
                disturbed = _differs(store, service.row)
            if problem.strict_coverage and place > 0:
                violation += FORBIDDEN * _uncovered(
                    problem, store, plan.services[direction, place - 1], service
                )
            saving += service.saving
            violation += service.violation
            clutter += service.clutter
            ends = min(max(end_time(problem, direction, service), 0.0), problem.window)
            minutes += ends - min(max(service.start, 0.0), problem.window)
            ahead = service.row
        for stop in range(problem.stops):
            violation += max(
                problem.window - store.platform[ahead, stop].served - problem.longest_headway, 0.0
            )
    for direction in range(2):
        violation += link_trains(problem, plan, store.scratch, direction)
    if problem.most_standing:
        violation += too_many_standing(problem, plan, store.scratch)
    return saving, violation + max(minutes - problem.most_minutes, 0.0), clutter


@step
def _run(problem: Packed, store: Store, direction: int, service: Entry, ahead: int) -> None:
    """Drive one service behind the one in row `ahead`."""
    row, first, last = service.row, service.first, service.last
    for stop in range(problem.stops):
        store.scratch.on_board[stop] = 0.0
        store.platform[row, stop] = store.platform[ahead, stop]
        if stop < first or stop >= last or store.hold[row, stop] == SKIP:
            before, after = store.boarded[ahead, stop], store.boarded[row, stop]
            for destination in range(problem.stops):
                after[destination] = before[destination]
    service.saving = problem.km_price * (problem.km[direction, first] - problem.km[direction, last])
    service.violation = load = 0.0
    service.clutter = SERVICE_CLUTTER
    arrival = departure = service.start
    for stop in range(first, last + 1):
        platform = store.platform[row, stop]
        clear = _clear_to_leave(problem, store, direction, service, ahead, stop)
        skips = store.hold[row, stop] == SKIP
        service.clutter += STOP_CLUTTER * (store.hold[row, stop] != 0)
        if stop == first:
            service.start = arrival = departure = max(service.start, clear)
        else:
            arrival = departure = departure + problem.run[direction, stop]
        if problem.counts_riding:
            onward = store.onward[direction, stop, onward_step(arrival, store.onward.shape[2])]
            service.saving -= store.scratch.on_board[stop] * (arrival + onward)
        if skips or stop == last:
            service.violation += max(clear - arrival, 0.0) + FORBIDDEN * (skips and platform.skipped)
        else:
            if stop > first:
                departure = max(arrival + problem.least_dwell[direction, stop] + store.hold[row, stop], clear)
            departure, load = _call(problem, store, direction, service, ahead, stop, arrival, departure, load)
        if not skips and (stop < last or stop == problem.stops - 1):
            unserved = min(departure, problem.window) - platform.served
            service.violation += max(unserved - problem.longest_headway, 0.0)
            platform.served = max(departure, 0.0)
        platform.arrival, platform.departure, platform.skipped = arrival, departure, skips
    service.delay += arrival - end_time(problem, direction, service)


@step
def _clear_to_leave(
    problem: Packed, store: Store, direction: int, service: Entry, ahead: int, stop: int
) -> float:
    """The earliest departure that keeps the headway here and at the next stop, and finds that one free."""
    clear = store.platform[ahead, stop].departure + problem.least_headway
    if stop == service.last:
        return clear
    beyond = store.platform[ahead, stop + 1]
    stands = stop + 1 < service.last and store.hold[service.row, stop + 1] != SKIP
    free = max((beyond.arrival if stands else beyond.departure) + problem.least_headway, beyond.departure)
    return max(clear, free - problem.run[direction, stop + 1])


@step
def _call(
    problem: Packed,
    store: Store,
    direction: int,
    service: Entry,
    ahead: int,
    stop: int,
    arrival: float,
    departure: float,
    load: float,
) -> tuple[float, float]:
    """Let passengers off and on, staying past `departure` if they need longer. The departure and load."""
    alighting, longest = store.scratch.on_board[stop], problem.longest_dwell[direction, stop]
    door_minutes = problem.door_minutes if stop > service.first else 0.0
    room = problem.capacity - load + alighting
    if door_minutes > 0:
        room = min(room, longest / door_minutes - alighting)
    while True:
        waiting = _gather(problem, store, direction, service, ahead, stop, departure)
        boarding = max(min(waiting, room), 0.0) if departure <= problem.deadline else 0.0
        needed = (alighting + boarding) * door_minutes
        if needed <= departure - arrival + ROUNDING:
            break
        in_steps = math.ceil(needed / problem.step - ROUNDING) * problem.step
        departure = arrival + max(min(in_steps, longest), needed)
    share = boarding / waiting if waiting > 0 else 0.0
    before, after = store.boarded[ahead, stop], store.boarded[service.row, stop]
    for destination in range(problem.stops):
        after[destination] = before[destination] + share * store.scratch.waiting[destination]
        store.scratch.on_board[destination] += share * store.scratch.waiting[destination]
    service.saving += boarding * (problem.deadline - (0.0 if problem.counts_riding else departure))
    service.violation += max(departure - arrival - longest, 0.0)
    return departure, load - alighting + boarding


@step
def _gather(
    problem: Packed, store: Store, direction: int, service: Entry, ahead: int, stop: int, time: float
) -> float:
    """Fill `store.scratch.waiting` with those whom the service could take, and count them."""
    moments = store.arrived.shape[1] - 1
    place = min(max(time / problem.window, 0.0), 1.0) * moments
    moment = min(int(place), moments - 1)
    earlier, later = store.arrived[direction, moment, stop], store.arrived[direction, moment + 1, stop]
    boarded, hold, last = store.boarded[ahead, stop], store.hold[service.row], service.last
    total = 0.0
    for destination in range(problem.stops):
        arrived = earlier[destination] + (place - moment) * (later[destination] - earlier[destination])
        served = (destination <= last) & (hold[destination] != SKIP)
        waiting = max(arrived - boarded[destination], 0.0) * served
        store.scratch.waiting[destination] = waiting
        total += waiting
    return total


@step
def _differs(store: Store, row: int) -> bool:
    """Whether the service leaves the line otherwise than it did before the trial."""
    stops = store.hold.shape[1]
    for stop in range(stops):
        new, old = store.platform[row, stop], store.platform[row ^ 1, stop]
        moved = abs(new.arrival - old.arrival) + abs(new.departure - old.departure)
        if moved + abs(new.served - old.served) > ROUNDING or new.skipped != old.skipped:
            return True
    change = 0.0
    for stop in range(stops):
        for destination in range(stops):
            change += abs(store.boarded[row, stop, destination] - store.boarded[row ^ 1, stop, destination])
    return change > 1e3 * ROUNDING


@step
def _uncovered(problem: Packed, store: Store, one: Entry, other: Entry) -> bool:
    """Whether two successive services leave a stop unserved, or never meet, so that neither is first."""
    for stop in range(problem.stops):
        by_one = one.first <= stop <= one.last and store.hold[one.row, stop] != SKIP
        if not (by_one or (other.first <= stop <= other.last and store.hold[other.row, stop] != SKIP)):
            return True
    return one.last < other.first or other.last < one.first
