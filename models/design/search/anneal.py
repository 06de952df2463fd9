"""One run of simulated annealing. It may break the limits on its way, at a price."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba import njit

from transitplan.models.design.problem import TOLERANCE, Flags, Floats, Indices, Plan, Problem
from transitplan.models.design.search import score
from transitplan.models.design.search.moves import ROOM_PER_STOP, propose
from transitplan.models.design.search.score import Draft, Times, kernel

# Temperatures and prices are in units of what one stop adds to the objective.
HOTTEST, COLDEST = 0.6, 0.02
LOWEST_PRICE, HIGHEST_PRICE, PRICE_STEP = 0.4, 1000.0, 1.002
# In stops overspent. They are dear, or the search would rather break these rules than pay for them.
MISSED_STOP, SHARED_EDGE = 15, 2
PRICE, BEST_VALUE, BEST_COST = range(3)


class Found(NamedTuple):
    """The value is minus infinity as long as no plan has kept the limits."""

    value: float
    cost: float
    plan: Plan

    @property
    def rank(self) -> tuple[float, float]:
        return float(f"{self.value:.10g}"), -self.cost


class Schedule(NamedTuple):
    """A run cools over its `moves`, or faster if the `remaining` seconds run out first."""

    moves: int
    stop_worth: float
    seeds: np.random.Generator
    remaining: Callable[[], float]


class Chain(NamedTuple):
    """A run's state, and the room in which its kernels work."""

    current: Draft
    trial: Draft
    best: Draft
    figures: Floats  # at PRICE, BEST_VALUE and BEST_COST
    calls: Indices
    paid: Flags
    times: Times


def anneal(problem: Problem, start: Plan, schedule: Schedule) -> Found:
    moves, stop_worth, seeds, remaining = schedule
    chain, batch, seconds = _chain(problem, start), _batch_size(problem, moves), remaining()
    done, progress = 0, 0.0
    while progress < 1:
        temperature = HOTTEST * (COLDEST / HOTTEST) ** progress
        _wander(problem, chain, batch, temperature, stop_worth, int(seeds.integers(2**31)))
        done += batch
        progress = max(done / moves, 1 - left / seconds) if (left := min(remaining(), seconds)) else 1
    plan = [stops[:size].tolist() for stops, size in zip(*chain.best, strict=True)]
    return Found(float(chain.figures[BEST_VALUE]), float(chain.figures[BEST_COST]), plan)


def appraise(problem: Problem, plan: Plan) -> Found:
    """The plan as it stands."""
    return anneal(problem, plan, Schedule(1, 1.0, np.random.default_rng(0), lambda: 0.0))


def _batch_size(problem: Problem, moves: int) -> int:
    """Few enough moves that the clock is read often, also where each must value a large existing network."""
    rows = int(np.sum(problem.travel.attached & problem.travel.has_demand)) + 50
    return max(1, min(moves // 50, 10_000_000 // rows**2))


def _chain(problem: Problem, plan: Plan) -> Chain:
    count = problem.stop_count
    stops = np.zeros((len(plan), ROOM_PER_STOP * count), dtype=np.int64)
    for line, path in enumerate(plan):
        stops[line, : len(path)] = path
    current, trial, best = (Draft(stops.copy(), np.array(list(map(len, plan)), np.int64)) for _ in range(3))
    calls, row_of, stop_at = np.zeros((3, count), dtype=np.int64)
    figures, paid = np.array([1.0, -math.inf, math.inf]), np.zeros(len(problem.limits.edge_cost), dtype=bool)
    return Chain(
        current, trial, best, figures, calls, paid, Times(row_of, stop_at, *np.empty((2, count, count)))
    )


@njit(cache=True, nogil=True, _nrt=False, error_model="numpy")
def _wander(
    problem: Problem, chain: Chain, moves: int, temperature: float, stop_worth: float, seed: int
) -> None:
    np.random.seed(seed)
    track, limits, travel, goal = problem
    current, trial, best, figures, calls, paid, times = chain
    worth, breaches = -np.inf, 0.0
    for move in range(moves):
        _copy(current, trial)
        # The first pass values the draft as it stands.
        if move > 0 and (not propose(trial, track, calls) or _same(trial, current)):
            continue
        score.count_calls(trial, calls)
        stop_cost, value, missed = score.stop_totals(calls, limits, goal)
        edge_cost, shared = score.edge_totals(trial, track.edge, limits.edge_cost, paid)
        cost = stop_cost + edge_cost
        if goal.counts_trips:
            value = score.captured(trial, calls, travel, goal, times)
        overspent_stops = max(cost - limits.budget, 0.0) / (cost + TOLERANCE) * _stop_count(trial)
        new_breaches = (
            overspent_stops + MISSED_STOP * missed + (0 if limits.share_edges else SHARED_EDGE * shared)
        )
        if new_breaches == 0 and _record(value, cost, figures):
            _copy(trial, best)
        gain = value / stop_worth - worth - figures[PRICE] * (new_breaches - breaches)
        if gain >= temperature * np.log(1 - np.random.random()):
            _copy(trial, current)
            worth, breaches = value / stop_worth, new_breaches
        price = figures[PRICE] * (PRICE_STEP if breaches > 0 else 1 / PRICE_STEP)
        figures[PRICE] = min(max(price, LOWEST_PRICE), HIGHEST_PRICE)


@kernel
def _record(value: float, cost: float, figures: Floats) -> bool:
    """Note a better value, or the same at less cost."""
    gain = value - figures[BEST_VALUE]
    if gain > TOLERANCE * value or (gain >= -TOLERANCE * value and cost < figures[BEST_COST]):
        figures[BEST_VALUE], figures[BEST_COST] = value, cost
        return True
    return False


@kernel
def _stop_count(draft: Draft) -> int:
    count = 0
    for size in draft.sizes:
        count += size
    return count


@kernel
def _copy(source: Draft, target: Draft) -> None:
    for line, size in enumerate(source.sizes):
        target.sizes[line] = size
        for place in range(size):
            target.stops[line, place] = source.stops[line, place]


@kernel
def _same(draft: Draft, other: Draft) -> bool:
    for line, size in enumerate(draft.sizes):
        if size != other.sizes[line]:
            return False
        for place in range(size):
            if draft.stops[line, place] != other.stops[line, place]:
                return False
    return True
