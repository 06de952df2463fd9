"""One run of simulated annealing. It may overspend or miss required stops on its way, at a price."""

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from transitplan.models.design.moves import ROOM_PER_STOP, change, is_valid
from transitplan.models.design.problem import TOLERANCE, Floats, Plan, Problem
from transitplan.models.design.score import Draft, cost_and_missed, count_calls, value_of
from transitplan.models.stop import Stop

# Temperatures and prices are in units of what one stop adds to the objective.
HOTTEST, COLDEST = 0.6, 0.02
LOWEST_PRICE, HIGHEST_PRICE, PRICE_STEP = 0.05, 1000.0, 1.001
PRICE, BEST_VALUE, BEST_COST = range(3)


class Found(NamedTuple):
    """The value is minus infinity as long as no plan has met the budget and the required stops."""

    value: float
    cost: float
    plan: Plan

    @property
    def rank(self) -> tuple[float, float]:
        return float(f"{self.value:.10g}"), -self.cost


class Chain(NamedTuple):
    current: Draft
    trial: Draft
    best: Draft
    figures: Floats  # at PRICE, BEST_VALUE and BEST_COST


def anneal(problem: Problem, start: Plan, moves: int, stop_worth: float, seed: int, stop: Stop) -> Found:
    """Cools over `moves`, or faster if time runs out first."""
    chain = Chain(*(_draft(start, problem) for _ in range(3)), np.array([1.0, -math.inf, math.inf]))
    seeds, seconds = np.random.default_rng(seed), stop.remaining
    batch = _batch_size(problem, moves)
    done, progress = 0, 0.0
    while progress < 1:
        temperature = HOTTEST * (COLDEST / HOTTEST) ** progress
        _wander(problem, chain, batch, temperature, stop_worth, int(seeds.integers(2**31)))
        done += batch
        progress = 1 if stop() else max(done / moves, 1 - stop.remaining / seconds)
    plan = [stops[:size].tolist() for stops, size in zip(*chain.best, strict=True)]
    return Found(float(chain.figures[BEST_VALUE]), float(chain.figures[BEST_COST]), plan)


def appraise(problem: Problem, plan: Plan) -> Found:
    """The plan as it stands."""
    return anneal(problem, plan, moves=1, stop_worth=1.0, seed=0, stop=Stop(1))


def _batch_size(problem: Problem, moves: int) -> int:
    """Few enough moves that the clock is read often, also where each must value a large existing network."""
    rows = int(problem.travel.attached.sum()) + 50
    return max(1, min(moves // 50, 10_000_000 // rows**2))


def _draft(plan: Plan, problem: Problem) -> Draft:
    stops = np.zeros((len(plan), ROOM_PER_STOP * problem.stop_count), dtype=np.int64)
    for line, path in enumerate(plan):
        stops[line, : len(path)] = path
    return Draft(stops, np.array([len(path) for path in plan], dtype=np.int64))


@njit(cache=True, nogil=True)
def _wander(
    problem: Problem, chain: Chain, moves: int, temperature: float, stop_worth: float, seed: int
) -> None:
    np.random.seed(seed)
    track, limits, travel, goal = problem
    current, trial, best, figures = chain
    calls = track.first_neighbour[1:].copy()
    worth, excess = -np.inf, 0.0
    for move in range(moves):
        _copy(current, trial)
        # The first pass values the draft as it stands. Two changes at once can shift money between places.
        valid = True
        for _ in range(0 if move == 0 else 1 if np.random.random() < 0.7 else 2):
            if valid:
                change(trial, track, calls)
                valid = is_valid(trial, track, calls)
        if not valid or (move > 0 and _same(trial, current)):
            continue
        count_calls(trial, calls)
        cost, missed = cost_and_missed(trial, calls, track.edge, limits)
        value = value_of(trial, calls, travel, goal)
        overspent = max(cost - limits.budget, 0.0) / (cost + TOLERANCE) * _stop_count(trial)
        if overspent + missed == 0 and _record(value, cost, figures):
            _copy(trial, best)
        gain = value / stop_worth - worth - figures[PRICE] * (overspent + missed - excess)
        if gain >= temperature * np.log(1 - np.random.random()):
            _copy(trial, current)
            worth, excess = value / stop_worth, overspent + missed
        price = figures[PRICE] * (PRICE_STEP if excess > 0 else 1 / PRICE_STEP)
        figures[PRICE] = min(max(price, LOWEST_PRICE), HIGHEST_PRICE)


@njit(cache=True, nogil=True)
def _record(value: float, cost: float, figures: Floats) -> bool:
    """Note a better value, or the same at less cost."""
    gain = value - figures[BEST_VALUE]
    if gain > TOLERANCE * value or (gain >= -TOLERANCE * value and cost < figures[BEST_COST]):
        figures[BEST_VALUE], figures[BEST_COST] = value, cost
        return True
    return False


@njit(cache=True, nogil=True)
def _stop_count(draft: Draft) -> int:
    count = 0
    for size in draft.sizes:
        count += size
    return count


@njit(cache=True, nogil=True)
def _copy(source: Draft, target: Draft) -> None:
    for line, size in enumerate(source.sizes):
        target.sizes[line] = size
        for place in range(size):
            target.stops[line, place] = source.stops[line, place]


@njit(cache=True, nogil=True)
def _same(draft: Draft, other: Draft) -> bool:
    for line, size in enumerate(draft.sizes):
        if size != other.sizes[line]:
            return False
        for place in range(size):
            if draft.stops[line, place] != other.stops[line, place]:
                return False
    return True
