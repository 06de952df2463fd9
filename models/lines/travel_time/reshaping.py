"""A short annealing of one route and its frequency, against all the others, whatever its timing."""

import math
from typing import NamedTuple

import numpy as np

from transitplan.models.common.cooling import between
from transitplan.models.common.kernels import Array, chance, kernel, step, whole
from transitplan.models.common.periodic.connections import Ways
from transitplan.models.common.periodic.prices import COST, HOURS, VEHICLES, Tariff, charge
from transitplan.models.common.periodic.pricing import Market, expected_saving, find_helped
from transitplan.models.common.periodic.service import STOP
from transitplan.models.lines.travel_time.drafts import append, stop_at, write_calls
from transitplan.models.lines.travel_time.edits import edit
from transitplan.models.lines.travel_time.roads import Roads

CURRENT, EDITED, BEST = range(3)
HOT, COLD = 0.04, 0.002  # of what the route saves the passengers
TRIES_PER_EDIT = 6
# An edit that breaks rules worth this share of what the route saves is not even priced.
HOPELESS_SHARE = 0.5
# Each edit is priced at this many frequencies either side of the present one.
FREQUENCIES_TRIED = 1


class Gaps(NamedTuple):
    """What the other routes leave to be done."""

    covers: Ways  # from each stop to the stops that it keeps within a walk of a line
    is_uncovered: Array
    wanted: Array  # those stops
    trips_short: Array  # by link, and so the next two
    trips_left: Array
    places_short: Array
    place_price: float
    used: Array  # of the means


class Terms(NamedTuple):
    """What the route costs, and the planner's rules for it."""

    frequencies: Array
    capacity: float
    fixed_cost: float
    cost_per_km: float
    cost_price: float
    is_new: bool  # the next three do not hold for a given line as it stands
    least_km: float
    most_km: float
    most_detour: float
    empty_minutes: float  # in a round trip


class Bench(NamedTuple):
    """Room to work in."""

    drafts: Array
    calls: Array  # out and back
    seen: Array  # by stop, with the latest mark in its last cell
    savings: Array  # by frequency
    dice: Array


class Shape(NamedTuple):
    minutes: float
    km: float
    covered: int
    repeats: int
    is_lawful: bool


@step
def _running_minutes(roads: Roads, run: Array) -> float:
    minutes = 0.0
    for link in run[: run[-1]]:
        minutes += roads.minutes[link]
    return minutes


@step
def _takes_barred_turn(roads: Roads, run: Array) -> bool:
    for hop in range(run[-1] - 1):
        for way in range(roads.barred.first[run[hop]], roads.barred.first[run[hop] + 1]):
            if roads.barred.place[way] == run[hop + 1]:
                return True
    return False


@step
def _measure(roads: Roads, gaps: Gaps, terms: Terms, bench: Bench, draft: Array) -> Shape:
    """Also writes the draft's calls."""
    minutes, km, covered, repeats, is_lawful, seen = 0.0, 0.0, 0, 0, True, bench.seen
    for side in range(1 + (draft[1, -1] > 0)):
        run = draft[side]
        run_minutes, run_km = write_calls(roads, run, bench.calls[side])
        first, last = stop_at(roads, run, whole(0)), stop_at(roads, run, whole(run[-1]))
        is_lawful &= terms.least_km <= run_km <= terms.most_km and (
            roads.is_terminal[first] or roads.is_terminal[last]
        )
        is_lawful &= not (len(roads.barred.place) > 0 and _takes_barred_turn(roads, run))
        if terms.is_new and math.isfinite(terms.most_detour):
            is_lawful &= _running_minutes(roads, run) <= terms.most_detour * roads.quickest[first, last]
        minutes, km, seen[-1] = minutes + run_minutes, km + run_km, seen[-1] + 1
        for call in range(run[-1] + 1):
            repeats += seen[bench.calls[side, call, STOP]] == seen[-1]
            seen[bench.calls[side, call, STOP]] = seen[-1]
    seen[-1] += 1
    for side in range(2 * (len(gaps.wanted) > 0)):
        for call in range(draft[side, -1] + (draft[side, -1] > 0)):
            stop = bench.calls[side, call, STOP]
            for way in range(gaps.covers.first[stop], gaps.covers.first[stop + 1]):
                other = gaps.covers.place[way]
                covered += gaps.is_uncovered[other] and seen[other] != seen[-1]
                seen[other] = seen[-1]
    return Shape(minutes, km, covered, repeats, is_lawful or not terms.is_new)


@step
def _worth_without_passengers(
    roads: Roads,
    gaps: Gaps,
    terms: Terms,
    tariff: Tariff,
    draft: Array,
    shape: Shape,
    trips: int,
    period: float,
) -> float:
    mended, places, cycle = float(shape.covered), 0.0, shape.minutes + terms.empty_minutes
    for run in (draft[0], draft[1]):
        cycle += roads.turnaround[stop_at(roads, run, whole(run[-1]))] if run[-1] else 0.0
        for link in run[: run[-1]]:
            mended += min(gaps.trips_short[link], trips) - max(trips - gaps.trips_left[link], 0)
            places += min(gaps.places_short[link], trips * terms.capacity)
    cost = terms.fixed_cost + terms.cost_per_km * shape.km * trips
    hours, vehicles = (
        gaps.used[HOURS] + shape.minutes * trips / 60,
        gaps.used[VEHICLES] + cycle * trips / period,
    )
    charged = charge(tariff, hours, vehicles, gaps.used[COST] + cost) + terms.cost_price * cost
    return tariff.per_breach * mended + gaps.place_price * places - charged


@step
def _price(
    market: Market,
    roads: Roads,
    gaps: Gaps,
    terms: Terms,
    tariff: Tariff,
    bench: Bench,
    draft: Array,
    shape: Shape,
    first: int,
    end: int,
) -> tuple[float, float, int]:
    """The worth and saving of the draft that was last measured, at the best of these frequencies."""
    first, end = max(first, 0), min(end, len(terms.frequencies))
    for choice in range(first, end):
        bench.savings[choice] = 0
    for side in range(1 + (draft[1, -1] > 0)):
        helped = find_helped(market, bench.calls[side, : draft[side, -1] + 1])
        for choice in range(first, end):
            saved_ticks = expected_saving(market, helped, terms.frequencies[choice])
            bench.savings[choice] += saved_ticks / roads.ticks_per_minute
    best, most, period = first, -np.inf, market.period / roads.ticks_per_minute
    for choice in range(first, end):
        rest = _worth_without_passengers(
            roads, gaps, terms, tariff, draft, shape, terms.frequencies[choice], period
        )
        if bench.savings[choice] + rest > most:
            best, most = choice, bench.savings[choice] + rest
    return most, bench.savings[best], best


@step
def _copy(source: Array, target: Array) -> None:
    for side in range(2):
        target[side, -1] = 0
        append(target[side], source[side], whole(0), whole(source[side, -1]))


@step
def _differs(one: Array, other: Array) -> bool:
    for side in range(2):
        if one[side, -1] != other[side, -1]:
            return True
        for hop in range(one[side, -1]):
            if one[side, hop] != other[side, hop]:
                return True
    return False


@kernel
def reshape(
    market: Market,
    roads: Roads,
    gaps: Gaps,
    terms: Terms,
    tariff: Tariff,
    bench: Bench,
    donors: Array,
    edits: int,
) -> tuple[float, int]:
    """From the current draft to the best one. Returns its worth, and which frequency it has."""
    current, edited = bench.drafts[CURRENT], bench.drafts[EDITED]
    shape = _measure(roads, gaps, terms, bench, current)
    everything = whole(0), len(terms.frequencies)
    worth, saving, choice = _price(market, roads, gaps, terms, tariff, bench, current, shape, *everything)
    _copy(current, bench.drafts[BEST])
    most, best_choice, priced = worth if shape.is_lawful else -np.inf, choice, 0
    for _ in range(edits * TRIES_PER_EDIT):
        if priced == edits:
            break
        edit(roads, current, donors, gaps.wanted, bench.dice, edited)
        if edited[0, -1] <= 0 or edited[1, -1] < (current[1, -1] > 0) or not _differs(current, edited):
            continue
        new = _measure(roads, gaps, terms, bench, edited)
        is_hopeless = (shape.covered - new.covered) * tariff.per_breach > HOPELESS_SHARE * saving
        if is_hopeless or not new.is_lawful or new.repeats > shape.repeats:
            continue
        nearby = choice - FREQUENCIES_TRIED, choice + FREQUENCIES_TRIED + 1
        found = _price(market, roads, gaps, terms, tariff, bench, edited, new, *nearby)
        priced += 1
        temperature = saving * between(HOT, COLD, priced / edits)
        if found[0] > worth + temperature * math.log(1 - chance(bench.dice)):
            (worth, saving, choice), shape = found, new
            _copy(edited, current)
            if worth > most:
                most, best_choice = worth, choice
                _copy(current, bench.drafts[BEST])
    return most, best_choice
