"""Freeing the vehicles that only stand at the ends, where no passenger is the worse for it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.periodic.appraiser import Appraiser
from transitplan.models.common.periodic.travellers import Travellers
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.shifting.board import Board, ShiftedRoute

TIMINGS_TRIED = 4  # for each route
SLACK_TOLERANCE = 1e-6
# Shifting a route moves its trips against the moments at which the search looks at journeys.
SAMPLING_ERROR_TICKS = 0.1


def negligible_minutes(travellers: Travellers, routes: int) -> float:
    """A difference in all passengers' time that one route can make without changing anything."""
    return SAMPLING_ERROR_TICKS / travellers.ticks.per_minute * travellers.count / routes


def thrifty(
    board: Board, weights: Array, read_travellers: Callable[[], Travellers], deadline: Deadline
) -> Sequence[ShiftedRoute]:
    """Neither the score nor the slack under these `weights` gets worse."""
    routes, appraiser = list(board.routes), cache(lambda: Appraiser(read_travellers()))
    weighted = board.between[weights[board.between] > 0]

    def minutes(some: list[ShiftedRoute]) -> float:
        return appraiser().journeys([run for route in some for run in route.runs]).minutes

    def slack(some: list[ShiftedRoute]) -> float:
        return float(weights[weighted] @ board.slack(board.shifts(some), weighted))

    def is_better(tried: list[ShiftedRoute]) -> bool:
        return (
            board.keeps_bounds(board.shifts(tried))
            and slack(tried) <= slack(routes) + SLACK_TOLERANCE
            and board.garage.count(tried) < board.garage.count(routes)
            and minutes(tried) <= minutes(routes) + negligible_minutes(appraiser().travellers, len(routes))
        )

    for place, old in enumerate(board.routes):
        timings = () if deadline() else _leaner_timings(board, old, board.shifts(routes), weights, weighted)
        routes = next(
            filter(is_better, ([*routes[:place], new, *routes[place + 1 :]] for new in timings)), routes
        )
    return routes


def _leaner_timings(
    board: Board, route: ShiftedRoute, shifts: Array, weights: Array, weighted: Array
) -> Iterator[ShiftedRoute]:
    """With which the route needs fewer vehicles of its own, by least slack."""
    if len(route.runs) == 1 or len(route.runs[0].starts) != len(route.runs[1].starts):
        return
    random, trips = np.random.default_rng(0), len(route.runs[0].starts)
    out, back = (board.options(route, side, random) for side in (0, 1))
    options = out, np.append(back, back - back[0] + board.turning_straight_back(route))
    firsts = [board.timings(row, some)[:, 0] for row, some in zip(route.rows, options, strict=True)]
    vehicles = board.garage.own_vehicles([run.calls for run in route.runs], firsts, trips)
    if vehicles.min() == vehicles[0, 0]:
        return
    slacks = []
    for row, some in zip(route.rows, options, strict=True):
        activities, slack = board.slack_by_option(row, some, shifts, weighted)
        slacks.append(np.where(board.allowed(row, some, shifts), slack @ weights[activities], np.inf))
    both = np.where(vehicles < vehicles[0, 0], slacks[0][:, None] + slacks[1], np.inf)
    for cell in np.argsort(both, axis=None, kind="stable")[:TIMINGS_TRIED]:
        if np.isfinite(both.flat[cell]):
            one, other = np.unravel_index(cell, both.shape)
            yield board.shifted(route, (int(options[0][one]), int(options[1][other])))
