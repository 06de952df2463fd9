"""The annealing kernel: try a random move, simulate, keep or undo."""

import math
from random import random, seed
from typing import Any

from transitplan.models.short_turn.plan import NONE, Plan, Store, copy_plan, inner, kernel, time_at
from transitplan.models.short_turn.problem import Problem
from transitplan.models.short_turn.retiming import drag_duty, even_out, pick, shift, some_minutes, vary_stop
from transitplan.models.short_turn.rezoning import (
    REACH,
    add,
    has_room,
    move_entry,
    move_turn,
    partner,
    remove,
    turning_point,
)
from transitplan.models.short_turn.simulation import FEASIBLE, simulate


@kernel
def anneal(
    problem: Problem,
    plans: tuple[Plan, Plan, Plan],
    stores: tuple[Store, Store],
    trials: int,
    temperature: float,
    price: float,
    record: float,
    random_seed: int,
) -> tuple[float, float]:
    """Walk on from the current plan, paying `price` for each minute of violation.

    A plan that keeps the rules and saves more than `record` is copied, with its holds, to the best plan and
    store. Gives the new record and the share of the walk that kept the rules.
    """
    (current, trial, best), (store, best_store) = plans, stores
    seed(random_seed)
    saving, violation = simulate(problem, current, store)
    copy_plan(current, trial)
    feasible_trials = 0
    for _ in range(trials):
        _move(problem, trial, store)
        new_saving, new_violation = simulate(problem, trial, store)
        if new_violation < FEASIBLE and new_saving > record:
            record = new_saving
            _keep(trial, store, best, best_store)
        gain = new_saving - saving - price * (new_violation - violation)
        if gain >= temperature * math.log(1.0 - random()):
            saving, violation = new_saving, new_violation
            copy_plan(trial, current)
        else:
            copy_plan(current, trial)
        feasible_trials += violation < FEASIBLE
    return record, feasible_trials / trials


@inner
def _keep(plan: Plan, store: Store, best: Plan, best_store: Store) -> None:
    copy_plan(plan, best)
    for direction in range(2):
        for place in range(plan.count[direction]):
            service = plan.services[direction, place]
            for stop in range(service.first, service.last + 1):
                best_store.platform[service.row, stop] = store.platform[service.row, stop]


@inner
def _move(problem: Problem, plan: Plan, store: Store) -> None:
    direction, choice = pick(2), random()
    count = plan.count[direction]
    place, headway = pick(count), (problem.window + problem.nominal[direction, -1]) / (count + 1)
    if count > 0 and choice < 0.75:
        _retime(problem, plan, store, direction, place, headway)
    elif count > 1 and choice < 0.76:
        move_entry(plan, direction, place, abs(place - 1))
        shift(store, plan.services[direction, place], some_minutes(problem, 2 * headway))
    else:
        _restructure(problem, plan, store, direction, place, headway)


@inner
def _restructure(problem: Problem, plan: Plan, store: Store, direction: int, place: int, headway: float) -> None:
    """Rezone, drop or insert; now and then, insert elsewhere what the first two free."""
    choice = random() if plan.count[direction] > 0 else 1.0
    if choice < 0.4:
        _rezone(problem, plan, store, direction, plan.services[direction, place])
    elif choice < 0.7:
        _drop(problem, plan, store, direction, place)
    if has_room(plan) and random() < (0.2 if choice < 0.7 else 1.0):
        _insert(problem, plan, store, pick(2), headway)
    depot = pick(2)
    if random() < 0.3 and plan.stock[depot] > 0:
        plan.stock[depot] -= 1
        plan.stock[1 - depot] += 1


@inner
def _retime(problem: Problem, plan: Plan, store: Store, direction: int, place: int, headway: float) -> None:
    choice, end = random(), place + 1
    if choice < 0.4:
        for _ in range(1 + (random() < 0.3)):
            vary_stop(problem, store, direction, plan.services[direction, place])
    else:
        if choice > 0.85:
            end = min(place + 2 + pick(REACH), plan.count[direction])
        if choice > 0.97:
            even_out(problem, plan, store, direction, place - 1, end)
        else:
            minutes = some_minutes(problem, headway)
            for each in range(place, end):
                shift(store, plan.services[direction, each], minutes)
    if random() < 0.7:
        for each in range(place, end):
            drag_duty(problem, plan, store, direction, each)


@inner
def _rezone(problem: Problem, plan: Plan, store: Store, direction: int, service: Any) -> None:
    at_end = random() < 0.5
    low, high = (service.first + 1, problem.stops - 1) if at_end else (0, service.last - 1)
    stop = turning_point(problem, direction, low, high)
    move_turn(problem, plan, store, direction, service, stop, at_end)


@inner
def _drop(problem: Problem, plan: Plan, store: Store, direction: int, place: int) -> None:
    """Remove a service, or a round trip."""
    service, at_end = plan.services[direction, place], random() < 0.5
    other = partner(problem, plan, direction, service, service.last if at_end else service.first, at_end)
    remove(problem, plan, store, direction, place)
    if other != NONE and random() < 0.6:
        remove(problem, plan, store, 1 - direction, other)


@inner
def _insert(problem: Problem, plan: Plan, store: Store, direction: int, headway: float) -> None:
    """Add a service in a gap, or a round trip, and perhaps shorten what was added."""
    services, count, far = plan.services[direction], plan.count[direction], problem.stops - 1
    stop, gap = turning_point(problem, direction, 1, far), pick(count + 1)
    before = time_at(problem, direction, services[gap - 1], stop) if gap > 0 else 0.0
    after = time_at(problem, direction, services[gap], stop) if gap < count else before + 2 * headway
    if gap == 0:
        before = after - 2 * headway
    time = before + (after - before) * (random() + random()) / 2
    place = add(problem, plan, store, direction, stop, time)
    if random() < 0.6:
        turn = problem.least_turn + random() * min(headway, problem.longest_turn - problem.least_turn)
        other = add(problem, plan, store, 1 - direction, far - stop, time + turn)
        move_turn(problem, plan, store, direction, services[place], stop, True)
        if random() < 0.3:
            _rezone(problem, plan, store, 1 - direction, plan.services[1 - direction, other])
    for _ in range(pick(3)):
        _rezone(problem, plan, store, direction, services[place])
