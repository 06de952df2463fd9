"""The passengers of the exact model: a flow for each destination, carried by the trains."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from transitplan.models.short_turn.exact.time_grid import Series, Term, TimeGrid, scaled
from transitplan.models.short_turn.exact.trains import Platform
from transitplan.models.short_turn.problem import TOLERANCE, Problem, arrived_by, waiting_without_trains
from transitplan.models.solver.program import Floats

LOOK_BACK = 10  # steps over which a queue is tied to the trains that could have cleared it
PASSING = -1  # in place of a dwell


class Ride(NamedTuple):
    """A flow towards one destination, at one stop before it."""

    joining: Series
    through: dict[int, Series]  # by dwell
    leaving: list[Term]


def add_passengers(grid: TimeGrid, problem: Problem, direction: int, line: list[Platform]) -> None:
    arrived = np.array([arrived_by(problem.arrived[direction], problem.window, time) for time in grid.times])
    rides: dict[int, list[Ride]] = defaultdict(list)
    alighting: dict[int, list[Term]] = defaultdict(list)
    for destination in np.flatnonzero(problem.arrived[direction, -1].sum(axis=0)).tolist():
        bound_there = list(_flow(grid, line, destination, 1))
        passengers = list(_flow(grid, line, destination, problem.capacity))
        for stop, (train, ride) in enumerate(zip(bound_there, passengers, strict=True)):
            rides[stop].append(ride)
            grid.at_most([Term(train.joining)], line[stop].serving)
            for dwell, series in train.through.items():
                grid.at_most([Term(series)], [Term(_calls(line[stop])[dwell])])
            grid.at_most(train.leaving, line[stop].leaving)
            _queue(grid, problem, arrived[:, stop, destination], ride.joining, train)
        alighting[destination] = scaled(passengers[-1].leaving, 1, line[destination].run)
    for stop, here in rides.items():
        _fit_in(grid, problem, line[stop], here)
        _board_in_time(grid, problem, line[stop], here, alighting[stop])


def _queue_minutes(grid: TimeGrid, problem: Problem) -> Floats:
    """How long the queue after each step lasts: a step, or after the last one until the deadline."""
    return np.diff(np.minimum(grid.times, problem.deadline), append=problem.deadline)


def waiting_within_steps(grid: TimeGrid, problem: Problem) -> float:
    """From coming to the platform until the next step, which no schedule changes."""
    arrived = problem.arrived.sum(axis=(0, 2, 3))
    at_steps = np.interp(grid.times, np.linspace(0, problem.window, len(arrived)), arrived)
    return float(
        waiting_without_trains(problem.arrived, problem.window, problem.deadline).sum()
        - at_steps @ _queue_minutes(grid, problem)
    )


def _calls(platform: Platform) -> dict[int, Series]:
    return {PASSING: platform.passes, **platform.stands}


def _flow(grid: TimeGrid, line: list[Platform], destination: int, per_train: float) -> Iterator[Ride]:
    """What joins stays on its train, and that train stops at the destination."""
    upper = np.where(grid.times > TOLERANCE, per_train, 0)
    coming: list[Term] = []
    for platform in line[:destination]:
        through = {dwell: grid.series(upper) for dwell in _calls(platform)} if coming else {}
        grid.balance(scaled(coming, 1, platform.run), list(map(Term, through.values())))
        joining = grid.series(upper * grid.counted)
        coming = [Term(joining), *(Term(series, lag=max(dwell, 0)) for dwell, series in through.items())]
        yield Ride(joining, through, coming)
    grid.at_most(scaled(coming, 1, line[destination].run), scaled(line[destination].stopping, per_train))


def _queue(grid: TimeGrid, problem: Problem, arrived: Floats, boarding: Series, train: Ride) -> None:
    """Whoever came after the last suitable train is still there: this is what makes the bound useful."""
    queue, new = grid.series(cost=_queue_minutes(grid, problem) * grid.counted), np.diff(arrived, prepend=0)
    grid.require([Term(queue), Term(queue, -1, lag=1), Term(boarding)], new, new)
    suitable = grid.series(1)
    grid.at_most(
        [Term(suitable)], [term for term in train.leaving if term.series is not train.through.get(PASSING)]
    )
    before = [np.concatenate([np.zeros(lag), arrived])[: len(arrived)] for lag in range(LOOK_BACK + 1)]
    for span in range(1, LOOK_BACK + 1):
        cleared = [Term(suitable, before[lag] - before[span], lag) for lag in range(span)]
        came = arrived - before[span]
        grid.require([Term(queue), *cleared], lower=came, when=(came > 0) & grid.counted)


def _fit_in(grid: TimeGrid, problem: Problem, platform: Platform, rides: list[Ride]) -> None:
    grid.at_most(
        [term for ride in rides for term in ride.leaving], scaled(platform.leaving, problem.capacity)
    )
    grid.at_most([Term(ride.joining) for ride in rides], scaled(platform.serving, problem.capacity))
    for dwell, series in _calls(platform).items():
        grid.at_most(
            [Term(ride.through[dwell]) for ride in rides if ride.through], [Term(series, problem.capacity)]
        )


def _board_in_time(
    grid: TimeGrid, problem: Problem, platform: Platform, rides: list[Ride], alighting: list[Term]
) -> None:
    most = 2 * problem.capacity * problem.door_minutes
    for dwell, stands in platform.stands.items():
        if (excess := most - dwell * grid.step) > 0:
            exchange = alighting + [Term(ride.joining, lag=-dwell) for ride in rides]
            grid.require([*scaled(exchange, problem.door_minutes), Term(stands, excess)], upper=most)
