"""Moves that change when services run and where they stop."""

import math

from transitplan.models.common.kernels import below, chance, step
from transitplan.models.short_turn.problem import TOLERANCE
from transitplan.models.short_turn.simulation.plan import (
    NONE,
    SKIP,
    Entry,
    Packed,
    Plan,
    edit,
    end_time,
    time_at,
)
from transitplan.models.solver.program import Floats


@step
def in_steps(problem: Packed, minutes: float) -> float:
    return math.floor(minutes / problem.step + 0.5) * problem.step


@step
def some_minutes(problem: Packed, most: float) -> float:
    """Of either sign and any magnitude between one step and `most`."""
    size = in_steps(problem, problem.step * max(most / problem.step, 2.0) ** chance(problem.dice))
    return size if chance(problem.dice) < 0.5 else -size


@step
def shift(holds: Floats, service: Entry, minutes: float) -> None:
    edit(holds, service)
    service.start += minutes


@step
def even_out(problem: Packed, plan: Plan, holds: Floats, direction: int, low: int, high: int) -> None:
    """Space the services between two places evenly."""
    low, high, stop = max(low, 0), min(high, plan.count[direction] - 1), problem.stops // 2
    services = plan.services[direction]
    for place in range(low + 1, high):
        earliest = time_at(problem, direction, services[low], stop)
        latest = time_at(problem, direction, services[high], stop)
        wanted = earliest + (latest - earliest) * (place - low) / (high - low)
        minutes = wanted - time_at(problem, direction, services[place], stop)
        shift(holds, services[place], in_steps(problem, minutes))


@step
def drag_duty(problem: Packed, plan: Plan, holds: Floats, direction: int, place: int) -> None:
    """Shift the train's later and earlier services as far as its turns need."""
    for sign in range(-1, 2, 2):
        side, service = direction, plan.services[direction, place]
        for _ in range(1 + below(problem.dice, 16)):
            link = service.next if sign > 0 else service.previous
            if link == NONE:
                break
            linked = plan.services[1 - side, link]
            if sign > 0:
                turn, midway = linked.start - end_time(problem, side, service), linked.first > 0
            else:
                turn, midway = service.start - end_time(problem, 1 - side, linked), service.first > 0
            lacking = max(problem.least_turn - turn, 0.0) - max(turn - problem.longest_turn, 0.0) * midway
            if abs(lacking) < TOLERANCE:
                break
            shift(holds, linked, sign * lacking)
            side, service = 1 - side, linked


@step
def change_hold(
    problem: Packed, holds: Floats, direction: int, service: Entry, stop: int, hold: float
) -> None:
    """Set the hold at a stop, keeping the times before it, those after it, or those past the next stop."""
    if not service.first < stop < service.last:
        return
    edit(holds, service)
    own, least = holds[service.row], problem.least_dwell[direction, stop]
    longer = (-least if hold == SKIP else hold) - (-least if own[stop] == SKIP else own[stop])
    own[stop] = hold
    choice = chance(problem.dice)
    if choice < 0.2 and stop + 1 < service.last and own[stop + 1] >= max(longer, 0.0):
        own[stop + 1] -= longer
        return
    service.delay += longer
    if choice < 0.6:
        service.start -= longer


@step
def vary_stop(problem: Packed, holds: Floats, direction: int, service: Entry) -> None:
    """Skip a stop, serve it again, or stand there for longer or shorter."""
    stop = service.first + 1 + below(problem.dice, service.last - service.first - 1)
    if chance(problem.dice) < 0.4:  # few stops have a hold to take back, so look for one
        while stop < service.last - 1 and holds[service.row, stop] == 0:
            stop += 1
    hold, choice = holds[service.row, stop], chance(problem.dice)
    most = problem.longest_dwell[direction, stop] - problem.least_dwell[direction, stop]
    if hold != 0 and choice < 0.5:
        hold = 0.0
    elif problem.may_skip and choice > 0.6:
        hold = SKIP
    else:
        hold = min(max(max(hold, 0.0) + some_minutes(problem, most), 0.0), most)
    change_hold(problem, holds, direction, service, stop, hold)
