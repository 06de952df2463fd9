"""The annealing kernel: try a random move, simulate, keep or undo."""

import math
from typing import NamedTuple

from transitplan.models.common.kernels import Array, below, chance, kernel, step
from transitplan.models.short_turn.network_search.hops import lay_out_trial
from transitplan.models.short_turn.network_search.layout import Layout
from transitplan.models.short_turn.network_search.passengers import carry
from transitplan.models.short_turn.network_search.retiming import (
    LONGEST_SHIFT,
    drag_duty,
    shift,
    shift_alike,
    some_seconds,
    vary_stop,
)
from transitplan.models.short_turn.network_search.rezoning import add, move_start, move_turn, remove
from transitplan.models.short_turn.network_search.rules import at_the_turns, in_service, on_the_track
from transitplan.models.short_turn.network_search.state import NONE, Crowd, State, Yard, is_free, settle

SERVICE_CLUTTER = 3
TIE_BREAK = 1e-6
MENDING_SHARE = 0.6
SCORE_PRICE = 10  # for each minute by which journeys without full trains save less than they must


class Style(NamedTuple):
    hope: float  # a trial is not simulated if it must save more than this to pay for the rules that it breaks
    together: float  # the share of the moves that change all services of a route alike
    least_with_room: float  # 0 where no train is full


@kernel
def anneal(
    layout: Layout,
    rooms: tuple[State, Yard, Crowd],
    best: tuple[Array, Array],
    trials: int,
    prices: tuple[float, float, float],
    style: Style,
    record: float,
) -> float:
    """Anneal on from the loaded or accepted schedule. Gives the new record, in passenger-minutes saved.

    One that keeps the rules and saves more than `record` is copied to the `best` services and holds.
    """
    (state, yard, crowd), (temperature, price, clutter_price) = rooms, prices
    worth, saved = -math.inf, math.inf
    for trial in range(trials + 1):
        if trial and not _move(layout, state, chance(state.dice) < style.together):
            continue
        hops = state.hops[1 - state.tally[0].accepted, : lay_out_trial(layout, state)]
        violation = on_the_track(layout, yard, hops, state.blame[1 - state.tally[0].accepted])
        violation += in_service(layout, state) + at_the_turns(layout, state, yard, hops)
        needed = worth + temperature * math.log(1.0 - chance(state.dice))
        if saved + style.hope - price * violation / 60 < needed:
            settle(state, False)
            continue
        seconds, too_short, with_room = carry(layout, state, crowd, hops, style.least_with_room > 0)
        seconds -= SCORE_PRICE * max(style.least_with_room - with_room, 0.0)
        km, clutter = _running(layout, state)
        saving, violation = seconds / 60 - layout.limits.km_price * km, violation + too_short
        if not violation and saving - TIE_BREAK * clutter > record:
            record = saving - TIE_BREAK * clutter
            _keep(state, best[0], best[1])
        saving -= clutter_price * clutter
        is_accepted = saving - price * violation / 60 >= needed
        if is_accepted:
            worth, saved = saving - price * violation / 60, saving
            state.tally[0].violation, state.tally[0].with_room = violation, with_room
        settle(state, is_accepted)
    return record


@step
def _running(layout: Layout, state: State) -> tuple[float, int]:
    """The km, and the clutter: services, skipped stops and holds, which should go if they save nothing."""
    km, clutter = 0.0, 0
    for service in state.services:
        if service.course != NONE:
            km, clutter = km + layout.courses[service.course].km, clutter + SERVICE_CLUTTER + service.clutter
    return km, clutter


@step
def _keep(state: State, services: Array, holds: Array) -> None:
    for number in range(len(services)):
        services[number] = state.services[number]
        for call in range(holds.shape[1]):
            holds[number, call] = state.holds[number, call]


@step
def _move(layout: Layout, state: State, together: bool) -> bool:
    """False if nothing has changed."""
    number, choice = _any_service(state), chance(state.dice)
    if together and number != NONE:
        if choice < 0.4:
            vary_stop(layout, state, number, together)
        if choice > 0.3:
            shift_alike(layout, state, number, together)
    elif number == NONE or choice < 0.08:
        add(layout, state)
    elif choice < 0.35 and is_free(state, number):
        if choice < 0.25:
            move_turn(layout, state, number)
        elif choice < 0.28:
            move_start(layout, state, number)
        else:
            remove(layout, state, number)
        if chance(state.dice) < 0.2:
            add(layout, state)
    elif choice > 0.85:
        shift_alike(layout, state, number, together)
    else:
        if choice > 0.7:
            vary_stop(layout, state, number, together)
        else:
            shift(state, number, some_seconds(layout, state, LONGEST_SHIFT))
        if chance(state.dice) < 0.6:
            drag_duty(layout, state, number)
    return state.tally[0].edits > 0


@step
def _any_service(state: State) -> int:
    """Often one that breaks a rule, and else mostly one that is not anchored."""
    blamed, count = NONE, 0
    if state.tally[0].violation and chance(state.dice) < MENDING_SHARE:
        for number, is_blamed in enumerate(state.blame[state.tally[0].accepted]):
            count += is_blamed
            blamed = number if is_blamed and not below(state.dice, count) else blamed
    if count:
        return blamed
    for _ in range(64):
        number = below(state.dice, len(state.services))
        if is_free(state, number) or (state.services[number].course != NONE and chance(state.dice) < 0.4):
            return number
    return NONE
