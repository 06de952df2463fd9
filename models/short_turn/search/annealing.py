"""The annealing kernel: try a random move, simulate, keep or undo."""

import math

from transitplan.models.common.kernels import below, chance, kernel, step
from transitplan.models.short_turn.search.retiming import (
    drag_duty,
    even_out,
    shift,
    some_minutes,
    vary_stop,
)
from transitplan.models.short_turn.search.rezoning import (
    REACH,
    add,
    has_room,
    move_entry,
    move_turn,
    partner,
    remove,
    turning_point,
)
from transitplan.models.short_turn.simulation.kernels import FEASIBLE, simulate
from transitplan.models.short_turn.simulation.plan import (
    NONE,
    Entry,
    Packed,
    Plan,
    Records,
    Store,
    copy_plan,
    time_at,
)
from transitplan.models.solver.program import Floats

TIE_BREAK = 1e-6


@kernel
def anneal(
    problem: Packed,
    plans: tuple[Plan, Plan, Plan],
    store: Store,
    best_platform: Records,
    trials: int,
    prices: tuple[float, float, float],
    record: float,
) -> float:
    """Anneal on from the current plan, at a temperature and with prices for violation and for clutter.

    A plan that keeps the rules and saves more than `record` is copied, with its times, to the best plan and
    platform. Gives the new record.
    """
    (current, trial, best), (temperature, price, clutter_price) = plans, prices
    saving, violation, clutter = simulate(problem, current, store)
    worth = saving - price * violation - clutter_price * clutter
    copy_plan(current, trial)
    for _ in range(trials):
        _move(problem, trial, store.hold)
        saving, violation, clutter = simulate(problem, trial, store)
        if violation < FEASIBLE and saving - TIE_BREAK * clutter > record:
            record = saving - TIE_BREAK * clutter
            _keep(trial, store.platform, best, best_platform)
        new_worth = saving - price * violation - clutter_price * clutter
        if new_worth - worth >= temperature * math.log(1.0 - chance(problem.dice)):
            worth = new_worth
            copy_plan(trial, current)
        else:
            copy_plan(current, trial)
    return record


@step
def _keep(plan: Plan, platform: Records, best: Plan, best_platform: Records) -> None:
    copy_plan(plan, best)
    for direction in range(2):
        for place in range(plan.count[direction]):
            service = plan.services[direction, place]
            for stop in range(service.first, service.last + 1):
                best_platform[service.row, stop] = platform[service.row, stop]


@step
def _move(problem: Packed, plan: Plan, holds: Floats) -> None:
    direction, choice = below(problem.dice, 2), chance(problem.dice)
    count = plan.count[direction]
    place, headway = (
        below(problem.dice, count),
        (problem.window + problem.nominal[direction, problem.stops - 1]) / (count + 1),
    )
    if count > 0 and choice < 0.75:
        _retime(problem, plan, holds, direction, place, headway)
    elif count > 1 and choice < 0.76:
        move_entry(plan, direction, place, abs(place - 1))
        shift(holds, plan.services[direction, place], some_minutes(problem, 2 * headway))
    else:
        _restructure(problem, plan, holds, direction, place, headway)


@step
def _restructure(
    problem: Packed, plan: Plan, holds: Floats, direction: int, place: int, headway: float
) -> None:
    """Rezone, drop or insert; now and then, insert elsewhere what the first two free."""
    choice = chance(problem.dice) if plan.count[direction] > 0 else 1.0
    if choice < 0.4:
        _rezone(problem, plan, holds, direction, plan.services[direction, place])
    elif choice < 0.7:
        _drop(problem, plan, holds, direction, place)
    if has_room(plan) and chance(problem.dice) < (0.2 if choice < 0.7 else 1.0):
        _insert(problem, plan, holds, below(problem.dice, 2), headway)
    depot = below(problem.dice, 2)
    if chance(problem.dice) < 0.3 and plan.stock[depot] > 0:
        plan.stock[depot] -= 1
        plan.stock[1 - depot] += 1


@step
def _retime(problem: Packed, plan: Plan, holds: Floats, direction: int, place: int, headway: float) -> None:
    choice, end = chance(problem.dice), place + 1
    if choice < 0.4:
        for _ in range(1 + (chance(problem.dice) < 0.3)):
            vary_stop(problem, holds, direction, plan.services[direction, place])
    else:
        if choice > 0.85:
            end = min(place + 2 + below(problem.dice, REACH), plan.count[direction])
        if choice > 0.97:
            even_out(problem, plan, holds, direction, place - 1, end)
        else:
            minutes = some_minutes(problem, headway)
            for each in range(place, end):
                shift(holds, plan.services[direction, each], minutes)
    if chance(problem.dice) < 0.7:
        for each in range(place, end):
            drag_duty(problem, plan, holds, direction, each)


@step
def _rezone(problem: Packed, plan: Plan, holds: Floats, direction: int, service: Entry) -> None:
    at_end = chance(problem.dice) < 0.5
    low, high = (service.first + 1, problem.stops - 1) if at_end else (0, service.last - 1)
    stop = turning_point(problem, direction, low, high)
    move_turn(problem, plan, holds, direction, service, stop, at_end)


@step
def _drop(problem: Packed, plan: Plan, holds: Floats, direction: int, place: int) -> None:
    """Remove a service, or a round trip."""
    service, at_end = plan.services[direction, place], chance(problem.dice) < 0.5
    other = partner(problem, plan, direction, service, service.last if at_end else service.first, at_end)
    remove(problem, plan, holds, direction, place)
    if other != NONE and chance(problem.dice) < 0.6:
        remove(problem, plan, holds, 1 - direction, other)


@step
def _insert(problem: Packed, plan: Plan, holds: Floats, direction: int, headway: float) -> None:
    """Add a service in a gap, or a round trip, and perhaps shorten what was added."""
    services, count, far = plan.services[direction], plan.count[direction], problem.stops - 1
    stop, gap = turning_point(problem, direction, 1, far), below(problem.dice, count + 1)
    before = time_at(problem, direction, services[gap - 1], stop) if gap > 0 else 0.0
    after = time_at(problem, direction, services[gap], stop) if gap < count else before + 2 * headway
    if gap == 0:
        before = after - 2 * headway
    time = before + (after - before) * (chance(problem.dice) + chance(problem.dice)) / 2
    place = add(problem, plan, holds, direction, stop, time)
    if chance(problem.dice) < 0.6:
        slack = min(headway, problem.longest_turn - problem.least_turn)
        turn = problem.least_turn + chance(problem.dice) * slack
        other = add(problem, plan, holds, 1 - direction, far - stop, time + turn)
        move_turn(problem, plan, holds, direction, services[place], stop, True)
        if chance(problem.dice) < 0.3:
            _rezone(problem, plan, holds, 1 - direction, plan.services[1 - direction, other])
    for _ in range(below(problem.dice, 3)):
        _rezone(problem, plan, holds, direction, services[place])
