"""The search's own fast valuation of a draft."""

from typing import NamedTuple

import numpy as np
from numba import njit

from transitplan.models.design.problem import Floats, Goal, Indices, Limits, Travel


class Draft(NamedTuple):
    """A plan in arrays that can be changed in place."""

    stops: Indices  # [line, place], with room to spare
    sizes: Indices


@njit(cache=True, nogil=True)
def count_calls(draft: Draft, calls: Indices) -> None:
    """Fill `calls` with the number of lines at each stop."""
    for stop in range(len(calls)):
        calls[stop] = 0
    for line in range(len(draft.sizes)):
        for place in range(draft.sizes[line]):
            calls[draft.stops[line, place]] += 1


@njit(cache=True, nogil=True)
def cost_and_missed(draft: Draft, calls: Indices, edge: Indices, limits: Limits) -> tuple[float, int]:
    """What the draft costs, and how many required stops it misses."""
    cost, missed = 0.0, 0
    for stop in range(len(calls)):
        if calls[stop]:
            cost += limits.stop_cost[stop]
        elif limits.required[stop]:
            missed += 1
    unpaid = limits.edge_cost.copy()
    for line in range(len(draft.sizes)):
        for place in range(1, draft.sizes[line]):
            used = edge[draft.stops[line, place - 1], draft.stops[line, place]]
            cost += unpaid[used]
            unpaid[used] = 0
    return cost, missed


@njit(cache=True, nogil=True)
def value_of(draft: Draft, calls: Indices, travel: Travel, goal: Goal) -> float:
    if goal.counts_trips:
        return _captured(draft, calls, travel, goal)
    population = 0.0
    for stop in range(len(calls)):
        if calls[stop] or goal.served[stop]:
            population += goal.population[stop]
    return population


@njit(cache=True, nogil=True)
def join_at(junction: int, ride: Floats, walk: Floats, transfer_minutes: float) -> None:
    """One step of Floyd and Warshall. Walks are kept apart because only a second ride is a transfer."""
    for origin in range(len(ride)):
        ridden, walked = ride[origin, junction], walk[origin, junction]
        boarding = min(ridden + transfer_minutes, walked)
        if origin != junction and boarding < np.inf:
            rides, rides_on, walks_on = ride[origin], ride[junction], walk[junction]
            for target in range(len(ride)):
                rides[target] = min(rides[target], boarding + rides_on[target], ridden + walks_on[target])
            if walked < np.inf:
                for target in range(len(ride)):
                    walk[origin, target] = min(walk[origin, target], walked + walks_on[target])


@njit(cache=True, nogil=True)
def _captured(draft: Draft, calls: Indices, travel: Travel, goal: Goal) -> float:
    # Only stops in use get a row of the time matrices: that keeps them small in a large city.
    row_of, stop_at, rows = calls.copy(), calls.copy(), 0
    for stop in range(len(calls)):
        if calls[stop] or (travel.attached[stop] and travel.exists[stop]):
            row_of[stop], stop_at[rows] = rows, stop
            rows += 1
    stop_at = stop_at[:rows]
    ride, walk = _existing_minutes(stop_at, travel)
    _add_lines(draft, row_of, travel.hop_minutes, ride)
    for row, stop in enumerate(stop_at):
        if calls[stop] > 1 or (calls[stop] and travel.attached[stop]):
            join_at(row, ride, walk, travel.transfer_minutes)
    passengers = 0.0
    for row, origin in enumerate(stop_at):
        for column, destination in enumerate(stop_at):
            pair, minutes = origin * len(calls) + destination, min(ride[row, column], walk[row, column])
            for group in range(goal.first_group[pair], goal.first_group[pair + 1]):
                passengers += goal.passengers[group] * (minutes <= goal.accepted_minutes[group])
    return passengers


@njit(cache=True, nogil=True)
def _existing_minutes(stop_at: Indices, travel: Travel) -> tuple[Floats, Floats]:
    ride, walk = np.empty((len(stop_at), len(stop_at))), np.empty((len(stop_at), len(stop_at)))
    for row, origin in enumerate(stop_at):
        if travel.attached[origin]:
            for column, target in enumerate(stop_at):
                ride[row, column] = travel.ride_minutes[origin, target]
                walk[row, column] = travel.walk_minutes[origin, target]
        else:
            for column in range(len(stop_at)):
                ride[row, column] = walk[row, column] = np.inf
    return ride, walk


@njit(cache=True, nogil=True)
def _add_lines(draft: Draft, row_of: Indices, hop_minutes: Floats, ride: Floats) -> None:
    for line in range(len(draft.sizes)):
        stops = draft.stops[line]
        for first in range(draft.sizes[line]):
            near, out, back = row_of[stops[first]], 0.0, 0.0
            for last in range(first + 1, draft.sizes[line]):
                far = row_of[stops[last]]
                out += hop_minutes[stops[last - 1], stops[last]]
                back += hop_minutes[stops[last], stops[last - 1]]
                ride[near, far] = min(ride[near, far], out)
                ride[far, near] = min(ride[far, near], back)
