"""One run of simulated annealing. It may break the limits on its way, at a price."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from transitplan.models.common.cooling import between, progress_of
from transitplan.models.common.kernels import Array, chance, kernel, new_dice, step
from transitplan.models.design.problem import TOLERANCE, Flags, Floats, Indices, Plan, Problem
from transitplan.models.design.search import valuation
from transitplan.models.design.search.moves import ROOM_PER_STOP, propose
from transitplan.models.design.search.valuation import Draft, JourneyTimes

# Temperatures and prices are in units of what one stop adds to the objective.
HOTTEST, COLDEST = 0.6, 0.02
LOWEST_PRICE, HIGHEST_PRICE, PRICE_STEP = 0.4, 1000.0, 1.002
# In stops overspent. They are dear, or the search would rather break these rules than pay for them.
MISSED_STOP, SHARED_EDGE = 15, 2
PRICE, BEST_VALUE, BEST_COST = range(3)
LEAST_BATCHES, MOST_PAIRS_IN_BATCH, TYPICAL_NEW_STOPS = 50, 10_000_000, 50


class ValuedPlan(NamedTuple):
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
    dice: Array
    remaining: Callable[[], float]


class RunState(NamedTuple):
    """A run's state, and the room in which its kernels work."""

    current: Draft
    trial: Draft
    best: Draft
    figures: Floats  # at PRICE, BEST_VALUE and BEST_COST
    calls: Indices
    paid: Flags
    times: JourneyTimes


def anneal(problem: Problem, start: Plan, schedule: Schedule) -> ValuedPlan:
    moves, stop_worth, dice, remaining = schedule
    state, batch, seconds = _new_state(problem, start), _batch_size(problem, moves), remaining()
    done, progress = 0, 0.0
    while progress < 1:
        temperature = between(HOTTEST, COLDEST, progress)
        _try_moves(problem, state, batch, temperature, stop_worth, dice)
        done += batch
        progress = progress_of(done, moves, min(remaining(), seconds), seconds)
    plan = [stops[:size].tolist() for stops, size in zip(*state.best, strict=True)]
    return ValuedPlan(float(state.figures[BEST_VALUE]), float(state.figures[BEST_COST]), plan)


def valued(problem: Problem, plan: Plan) -> ValuedPlan:
    """The plan as it stands."""
    return anneal(problem, plan, Schedule(1, 1.0, new_dice(0), lambda: 0.0))


def _batch_size(problem: Problem, moves: int) -> int:
    """Few enough moves that the clock is read often, also where each must value a large existing network."""
    rows = int(np.sum(problem.travel.attached & problem.travel.has_demand)) + TYPICAL_NEW_STOPS
    return max(1, min(moves // LEAST_BATCHES, MOST_PAIRS_IN_BATCH // rows**2))


def _new_state(problem: Problem, plan: Plan) -> RunState:
    count = problem.stop_count
    stops = np.zeros((len(plan), ROOM_PER_STOP * count), dtype=np.int64)
    for line, path in enumerate(plan):
        stops[line, : len(path)] = path
    current, trial, best = (Draft(stops.copy(), np.array(list(map(len, plan)), np.int64)) for _ in range(3))
    calls, row_of, stop_at = np.zeros((3, count), dtype=np.int64)
    figures, paid = np.array([1.0, -math.inf, math.inf]), np.zeros(len(problem.limits.edge_cost), dtype=bool)
    return RunState(
        current,
        trial,
        best,
        figures,
        calls,
        paid,
        JourneyTimes(row_of, stop_at, *np.empty((2, count, count))),
    )


@kernel
def _try_moves(
    problem: Problem, state: RunState, moves: int, temperature: float, stop_worth: float, dice: Array
) -> None:
    track, limits, travel, goal = problem
    current, trial, best, figures, calls, paid, times = state
    worth, breaches = -np.inf, 0.0
    for move in range(moves):
        _copy(current, trial)
        # The first pass values the draft as it stands.
        if move > 0 and (not propose(trial, track, calls, dice) or _same(trial, current)):
            continue
        valuation.count_calls(trial, calls)
        stop_cost, value, missed = valuation.stop_totals(calls, limits, goal)
        edge_cost, shared = valuation.edge_totals(trial, track.edge, limits.edge_cost, paid)
        cost = stop_cost + edge_cost
        if goal.counts_trips:
            value = valuation.captured(trial, calls, travel, goal, times)
        overspent_stops = max(cost - limits.budget, 0.0) / (cost + TOLERANCE) * _stop_count(trial)
        new_breaches = (
            overspent_stops + MISSED_STOP * missed + (0 if limits.share_edges else SHARED_EDGE * shared)
        )
        if new_breaches == 0 and _record(value, cost, figures):
            _copy(trial, best)
        gain = value / stop_worth - worth - figures[PRICE] * (new_breaches - breaches)
        if gain >= temperature * np.log(1 - chance(dice)):
            _copy(trial, current)
            worth, breaches = value / stop_worth, new_breaches
        price = figures[PRICE] * (PRICE_STEP if breaches > 0 else 1 / PRICE_STEP)
        figures[PRICE] = min(max(price, LOWEST_PRICE), HIGHEST_PRICE)


@step
def _record(value: float, cost: float, figures: Floats) -> bool:
    """Note a better value, or the same at less cost."""
    gain = value - figures[BEST_VALUE]
    if gain > TOLERANCE * value or (gain >= -TOLERANCE * value and cost < figures[BEST_COST]):
        figures[BEST_VALUE], figures[BEST_COST] = value, cost
        return True
    return False


@step
def _stop_count(draft: Draft) -> int:
    count = 0
    for size in draft.sizes:
        count += size
    return count


@step
def _copy(source: Draft, target: Draft) -> None:
    for line, size in enumerate(source.sizes):
        target.sizes[line] = size
        for place in range(size):
            target.stops[line, place] = source.stops[line, place]


@step
def _same(draft: Draft, other: Draft) -> bool:
    for line, size in enumerate(draft.sizes):
        if size != other.sizes[line]:
            return False
        for place in range(size):
            if draft.stops[line, place] != other.stops[line, place]:
                return False
    return True
