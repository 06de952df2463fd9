"""The search's own fast valuation of a draft."""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import kernel, step
from transitplan.models.design.problem import Flags, Floats, Goal, Indices, Limits, Travel


class Draft(NamedTuple):
    """A plan in arrays that can be changed in place."""

    stops: Indices  # [line, place], with room to spare
    sizes: Indices


class JourneyTimes(NamedTuple):
    """Journey times. Only stops in use get a row and a column, which keeps the work small in a large city."""

    row_of: Indices
    stop_at: Indices
    ride: Floats
    walk: Floats


@step
def count_calls(draft: Draft, calls: Indices) -> None:
    """Fill `calls` with the number of lines at each stop."""
    for stop in range(len(calls)):
        calls[stop] = 0
    for line in range(len(draft.sizes)):
        for place in range(draft.sizes[line]):
            calls[draft.stops[line, place]] += 1


@step
def edge_totals(draft: Draft, edge: Indices, costs: Floats, paid: Flags) -> tuple[float, int]:
    """The cost of the edges, and how often a line runs on one that another has paid for."""
    for used in range(len(paid)):
        paid[used] = False
    cost, shared = 0.0, 0
    for line in range(len(draft.sizes)):
        for place in range(1, draft.sizes[line]):
            used = edge[draft.stops[line, place - 1], draft.stops[line, place]]
            cost += 0.0 if paid[used] else costs[used]
            shared += paid[used]
            paid[used] = True
    return cost, shared


@step
def stop_totals(calls: Indices, limits: Limits, goal: Goal) -> tuple[float, float, int]:
    """The cost of the stops, the population served, and the number of required stops missed."""
    cost, population, missed = 0.0, 0.0, 0
    for stop in range(len(calls)):
        cost += limits.stop_cost[stop] * (calls[stop] > 0)
        population += goal.population[stop] * ((calls[stop] > 0) | goal.served[stop])
        missed += limits.required[stop] & (calls[stop] == 0)
    return cost, population, missed


@step
def captured(draft: Draft, calls: Indices, travel: Travel, goal: Goal, times: JourneyTimes) -> float:
    rows = _start_times(calls, travel, times)
    _add_rides(draft, travel.hop_minutes, times.row_of, times.ride)
    for stop in range(len(calls)):
        if calls[stop] > 1 or (calls[stop] and travel.attached[stop]):
            join_at(times.row_of[stop], rows, times.ride, times.walk, travel.transfer_minutes)
    passengers = 0.0
    for row in range(rows):
        for column in range(rows):
            pair = times.stop_at[row] * len(calls) + times.stop_at[column]
            minutes = min(times.ride[row, column], times.walk[row, column])
            for group in range(goal.first_group[pair], goal.first_group[pair + 1]):
                passengers += goal.passengers[group] * (minutes <= goal.accepted_minutes[group])
    return passengers


@step
def _start_times(calls: Indices, travel: Travel, times: JourneyTimes) -> int:
    """Give the stops in use their rows, filled with the existing network's times, and count them."""
    rows = 0
    for stop in range(len(calls)):
        if calls[stop] or (travel.attached[stop] & travel.exists[stop] & travel.has_demand[stop]):
            times.row_of[stop], times.stop_at[rows] = rows, stop
            rows += 1
    for row in range(rows):
        origin = times.stop_at[row]
        if travel.attached[origin]:
            for column in range(rows):
                times.ride[row, column] = travel.ride_minutes[origin, times.stop_at[column]]
                times.walk[row, column] = travel.walk_minutes[origin, times.stop_at[column]]
        else:
            for column in range(rows):
                times.ride[row, column] = times.walk[row, column] = np.inf
    return rows


@step
def _add_rides(draft: Draft, hop_minutes: Floats, row_of: Indices, ride: Floats) -> None:
    stops = draft.stops
    for line in range(len(draft.sizes)):
        for first in range(draft.sizes[line]):
            near, out, back = row_of[stops[line, first]], 0.0, 0.0
            for last in range(first + 1, draft.sizes[line]):
                far = row_of[stops[line, last]]
                out += hop_minutes[stops[line, last - 1], stops[line, last]]
                back += hop_minutes[stops[line, last], stops[line, last - 1]]
                ride[near, far] = min(ride[near, far], out)
                ride[far, near] = min(ride[far, near], back)


@kernel
def join_at(junction: int, rows: int, ride: Floats, walk: Floats, transfer_minutes: float) -> None:
    """One step of Floyd and Warshall. Walks are kept apart because only a second ride is a transfer."""
    for origin in range(rows):
        ridden, walked = ride[origin, junction], walk[origin, junction]
        boarding = min(ridden + transfer_minutes, walked)
        if origin != junction and boarding < np.inf:
            rides, rides_on, walks_on = ride[origin], ride[junction], walk[junction]
            for target in range(rows):
                rides[target] = min(
                    rides[target], min(boarding + rides_on[target], ridden + walks_on[target])
                )
            if walked < np.inf:
                for target in range(rows):
                    walk[origin, target] = min(walk[origin, target], walked + walks_on[target])
