"""Kernels that anneal a set of routes.

No change is taken that leaves more flaws or more pairs of stops apart. Route time beyond its cap has a
price, which rises while the routes exceed the cap and falls while they do not.
"""

import math
from typing import NamedTuple

from transitplan.models.common.kernels import Array, below, chance, inlined, kernel, step, whole
from transitplan.models.lines.routes.arrays import DRAFTS, NOWHERE, Roads, Routes, Space, Wishes
from transitplan.models.lines.routes.drafts import are_same, copy, flaws, measure
from transitplan.models.lines.routes.journeys import price, settle
from transitplan.models.lines.routes.moves import swap_tails, vary

DRAFTS_PER_STOP = 4  # on a visit to a route, for each stop that it may have
BORROWED_SHARE = 0.45  # of the drafts, where a chain has donors
ROUNDING_MINUTES = 1e-7
# In multiples of the temperature: a change that counts as one, a loss that is never taken, and the price.
NOTICEABLE, HOPELESS = 0.1, 15
LOWEST_PRICE, HIGHEST_PRICE = 1e-2, 1e6

# A chain's figures: what its best routes save, the price, and sums since they were last cleared.
FIGURES = 6
BEST_SAVINGS, OVERTIME_PRICE, PRICED, TAKEN, VISITS, WORTH = range(FIGURES)


class Chain(NamedTuple):
    routes: Routes
    best: Routes
    space: Space
    dice: Array
    figures: Array
    donors: Array  # good routes of other chains, a row each, which ends with its size


@kernel
def anneal(roads: Roads, wishes: Wishes, chain: Chain, visits: int, heat: float, price_change: float) -> None:
    """`heat` is the temperature, in minutes of the mean journey."""
    routes, figures, count = chain.routes, chain.figures, len(chain.routes.size) - DRAFTS
    for _ in range(visits):
        route = below(chain.dice, count)
        for source, target in ((route, count), (count - 1, route), (count, count - 1)):
            _replace(roads, routes, source, target)
        savings, broken = _redraw_last(roads, wishes, chain, count, heat)
        figures[VISITS] += 1
        figures[WORTH] += savings - _overtime(roads, chain, _route_minutes(routes, count))
        _try_swap(roads, wishes, chain, count, heat, savings, broken)
        change = 1 - price_change if _within_cap(roads, routes, count) else 1 + price_change
        new_price = figures[OVERTIME_PRICE] * change
        figures[OVERTIME_PRICE] = min(max(new_price, heat * LOWEST_PRICE), heat * HIGHEST_PRICE)


@step
def _redraw_last(roads: Roads, wishes: Wishes, chain: Chain, count: int, heat: float) -> tuple[float, int]:
    """Take the last route out, and try many in its place. What all then save, and how much they break."""
    routes, space, route, draft = chain.routes, chain.space, count - 1, count
    others_save, others_join = settle(wishes, routes, route, space)
    others_minutes, others_flaws = _route_minutes(routes, route), _flaws(roads, routes, route)
    apart = wishes.joinable - others_join
    saves, joins = price(wishes, routes, route, space, apart > 0)
    worth = saves - _overtime(roads, chain, others_minutes + routes.minutes[route])
    own_flaws = flaws(roads, routes, route)
    for _ in range(DRAFTS_PER_STOP * roads.most_stops):
        if len(chain.donors) and chance(chain.dice) < BORROWED_SHARE:
            _borrow(roads, routes, chain.donors[below(chain.dice, len(chain.donors))], draft)
        elif not vary(roads, routes, route, draft, space.place, chain.dice):
            continue
        new_flaws = flaws(roads, routes, draft)
        if new_flaws > own_flaws or are_same(routes, route, draft):
            continue
        new_saves, new_joins = price(wishes, routes, draft, space, apart > 0)
        new_worth = new_saves - _overtime(roads, chain, others_minutes + routes.minutes[draft])
        mended = (own_flaws - new_flaws) * wishes.joinable + new_joins - joins
        if _takes(chain, mended, new_worth - worth, heat):
            _replace(roads, routes, draft, route)
            saves, joins, own_flaws, worth = new_saves, new_joins, new_flaws, new_worth
            is_sound = joins == apart and own_flaws + others_flaws == 0
            if is_sound and others_save + saves > chain.figures[BEST_SAVINGS]:
                _remember(roads, chain, count, others_save + saves)
    return others_save + saves, (own_flaws + others_flaws) * wishes.joinable + apart - joins


@step
def _try_swap(
    roads: Roads, wishes: Wishes, chain: Chain, count: int, heat: float, savings: float, broken: int
) -> None:
    routes = chain.routes
    worth = savings - _overtime(roads, chain, _route_minutes(routes, count))
    one, other = swap_tails(roads, routes, count, chain.space.place, chain.dice)
    if one == NOWHERE:
        return
    new_savings, joined = settle(wishes, routes, count, chain.space)
    new_broken = (_flaws(roads, routes, count) + 1) * wishes.joinable - joined
    new_worth = new_savings - _overtime(roads, chain, _route_minutes(routes, count))
    if not _takes(chain, broken - new_broken, new_worth - worth, heat):
        _replace(roads, routes, count, one)
        _replace(roads, routes, count + 1, other)
    elif new_broken == 0 and new_savings > chain.figures[BEST_SAVINGS]:
        _remember(roads, chain, count, new_savings)


@inlined
def _takes(chain: Chain, mended: int, gain: float, heat: float) -> bool:
    """The Metropolis rule, among changes that break as much as before."""
    if mended != 0:
        return mended > 0
    taken = gain >= 0 or (gain > -HOPELESS * heat and chance(chain.dice) < math.exp(gain / heat))
    chain.figures[PRICED] += 1
    chain.figures[TAKEN] += taken and abs(gain) > NOTICEABLE * heat
    return taken


@step
def _remember(roads: Roads, chain: Chain, count: int, savings: float) -> None:
    routes, best = chain.routes, chain.best
    if _within_cap(roads, routes, count):
        chain.figures[BEST_SAVINGS] = savings
        for route in range(count):
            best.size[route] = routes.size[route]
            for call in range(routes.size[route]):
                best.stops[route, call] = routes.stops[route, call]


@inlined
def _borrow(roads: Roads, routes: Routes, donor: Array, draft: int) -> None:
    routes.size[draft] = donor[-1]
    for call in range(donor[-1]):
        routes.stops[draft, call] = donor[call]
    measure(roads, routes, draft)


@inlined
def _replace(roads: Roads, routes: Routes, source: int, target: int) -> None:
    copy(routes, source, target, False)
    measure(roads, routes, target)


@inlined
def _overtime(roads: Roads, chain: Chain, route_minutes: float) -> float:
    return chain.figures[OVERTIME_PRICE] * max(route_minutes - roads.most_route_minutes, 0.0)


@inlined
def _within_cap(roads: Roads, routes: Routes, count: int) -> bool:
    return _route_minutes(routes, count) <= roads.most_route_minutes + ROUNDING_MINUTES


@inlined
def _route_minutes(routes: Routes, count: int) -> float:
    minutes = 0.0
    for route in range(count):
        minutes += routes.minutes[route]
    return minutes


@inlined
def _flaws(roads: Roads, routes: Routes, count: int) -> int:
    found = whole(0)
    for route in range(count):
        found += flaws(roads, routes, route)
    return found
