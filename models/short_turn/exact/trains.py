"""The trains of the exact model: a flow through stops and steps of time."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from transitplan.models.short_turn.exact.time_grid import Series, Term, TimeGrid, over, scaled
from transitplan.models.short_turn.problem import TOLERANCE, Problem, Schedule, Service
from transitplan.models.solver.program import Floats


@dataclass(frozen=True)
class Platform:
    """A stop in one direction. Its variables are 1 at the step at which a train..."""

    starts: Series
    ends: Series
    passes: Series
    stands: dict[int, Series]  # arrives, to stay for so many steps
    run: int  # steps from the previous stop

    @property
    def stopping(self) -> list[Term]:
        """Arrivals from the previous stop that let passengers off."""
        return [Term(self.ends), *map(Term, self.stands.values())]

    @property
    def serving(self) -> list[Term]:
        """Departures that take passengers on."""
        return [Term(self.starts), *(Term(series, lag=dwell) for dwell, series in self.stands.items())]

    @property
    def leaving(self) -> list[Term]:
        return [*self.serving, Term(self.passes)]

    @property
    def arriving(self) -> list[Term]:
        return [*self.stopping, Term(self.passes)]


Platforms = list[list[Platform]]  # by direction and stop


def add_trains(grid: TimeGrid, problem: Problem) -> Platforms:
    platforms = [[_platform(grid, problem, d, stop) for stop in range(problem.stops)] for d in (0, 1)]
    for line in platforms:
        for here, there in pairwise(line):
            grid.balance(scaled(here.leaving, 1, there.run), there.arriving)
        for platform in line:
            _keep_apart(grid, problem, platform)
            _never_skip_twice(grid, platform)
            _serve_often_enough(
                grid, problem, platform.stopping if platform is line[-1] else platform.serving
            )
    stock = grid.program.add_variables(2, upper=problem.fleet)
    grid.program.add_row(stock, upper=problem.fleet)
    for direction, stop in np.argwhere(problem.can_turn[:, :-1]):
        ends, starts = platforms[1 - direction][-1 - stop].ends, platforms[direction][stop].starts
        _turn(grid, problem, ends, starts, stock[direction] if stop == 0 else None)
    for line in platforms:
        _finish_every_service(grid, line)
    return platforms


def _platform(grid: TimeGrid, problem: Problem, direction: int, stop: int) -> Platform:
    here, is_first, is_last = (direction, stop), stop == 0, stop == problem.stops - 1
    dwells = range(grid.steps(problem.least_dwell[here]), grid.steps(problem.longest_dwell[here]) + 1)
    return Platform(
        starts=grid.series(problem.can_turn[here] and not is_last, integer=True),
        ends=grid.series(problem.can_turn[here] and not is_first, integer=True),
        passes=grid.series(problem.may_skip and not (is_first or is_last), integer=True),
        stands={} if is_first or is_last else {dwell: grid.series(1, integer=True) for dwell in dwells},
        run=grid.steps(problem.run[here]),
    )


def _keep_apart(grid: TimeGrid, problem: Problem, platform: Platform) -> None:
    """The least headway between arrivals and between departures, and one train at the platform at a time."""
    within_headway = range(grid.steps(problem.least_headway))
    arrivals = [*platform.arriving, Term(platform.starts)]
    grid.require(over(arrivals, within_headway), upper=1)
    grid.require(over([*platform.leaving, Term(platform.ends)], within_headway), upper=1)
    standing = [Term(series, lag=lag) for dwell, series in platform.stands.items() for lag in range(1, dwell)]
    grid.require(arrivals + standing, upper=1)


def _never_skip_twice(grid: TimeGrid, platform: Platform) -> None:
    last_passed = grid.series(1)
    stopping = [*platform.stopping, Term(platform.starts)]
    grid.at_most([Term(last_passed, lag=1), Term(platform.passes)], [Term(last_passed), *stopping])


def _serve_often_enough(grid: TimeGrid, problem: Problem, serving: list[Term]) -> None:
    closes_gap = (grid.times > problem.longest_headway - TOLERANCE) & (
        grid.times < problem.window - TOLERANCE
    )
    grid.require(over(serving, range(grid.steps(problem.longest_headway))), lower=1, when=closes_gap)


def _turn(grid: TimeGrid, problem: Problem, ends: Series, starts: Series, depot: int | None) -> None:
    """`ready` counts the trains that have turned and not yet left."""
    ready, least = grid.series(), grid.steps(problem.least_turn)
    inflow = [Term(ready, lag=1), Term(ends, lag=least)]
    if depot is None:
        grid.at_most([Term(ready)], over([Term(ends)], range(least, grid.steps(problem.longest_turn))))
        grid.program.add_rows(1, (0, ends, 1), (0, starts, -1), lower=0, upper=0)
    else:
        inflow.append(Term(np.full_like(ready, depot), grid.times == grid.times[0]))
    grid.balance(inflow, [Term(ready), Term(starts)])


def _finish_every_service(grid: TimeGrid, line: list[Platform]) -> None:
    starts, ends = [platform.starts for platform in line], [platform.ends for platform in line]
    grid.program.add_rows(1, (0, starts, 1), (0, ends, -1), lower=0, upper=0)


def as_values(grid: TimeGrid, platforms: Platforms, schedule: Schedule) -> Floats:
    """A start for the solver, which works out the other variables."""
    values = np.full(grid.program.variable_count, np.nan)
    for platform in platforms[0] + platforms[1]:
        for term in [*platform.arriving, Term(platform.starts)]:
            values[term.series] = 0
    for service in schedule:
        zone = platforms[service.direction][service.first : service.last + 1]
        values[[zone[0].starts[grid.index(service.start)], zone[-1].ends[grid.index(service.end)]]] = 1
        for at, platform in enumerate(zone[1:-1], start=1):
            dwell = grid.steps(service.departure[at] - service.arrival[at])
            series = platform.passes if service.skipped[at] else platform.stands[dwell]
            values[series[grid.index(service.arrival[at])]] = 1
    return values


def as_schedule(grid: TimeGrid, platforms: Platforms, values: Floats) -> Schedule:
    chosen = values > 0.5
    return [
        _follow(grid, line, chosen, direction, first, int(start))
        for direction, line in enumerate(platforms)
        for first, platform in enumerate(line)
        for start in np.flatnonzero(chosen[platform.starts])
    ]


def _follow(
    grid: TimeGrid, line: list[Platform], chosen: np.ndarray, direction: int, first: int, now: int
) -> Service:
    calls = [(now, now, False)]
    for platform in line[first + 1 :]:
        arrival = calls[-1][1] + platform.run
        dwell = sum(dwell for dwell, series in platform.stands.items() if chosen[series[arrival]])
        calls.append((arrival, arrival + dwell, chosen[platform.passes[arrival]]))
        if chosen[platform.ends[arrival]]:
            break
    arrivals, departures, skipped = map(np.array, zip(*calls, strict=True))
    return Service(direction, first, grid.times[arrivals], grid.times[departures], skipped)
