"""Candidate lines, one by one and as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.lines.network import TOLERANCE, Flags, Ints, Network, Path
from transitplan.models.solver.program import Floats
from transitplan.schemas.settings import Settings

# Stands for an empty run that is not possible: no count of vehicles looks further ahead.
NO_WAY_MINUTES = 2 * 24 * 60


@dataclass(frozen=True)
class Line:
    line_id: str
    stops: Path
    one_way: bool
    fixed_cost: float
    trip_cost: float
    capacity: float
    mode: str
    own_minutes: tuple[float, ...] = ()  # as in `line_stops`, for a given line
    numbered: bool = False  # the id is a prefix, and a plan gives the line its number
    route_id: str | None = None
    may_board: tuple[bool, ...] = ()  # as in `line_stops`; by default everywhere
    may_alight: tuple[bool, ...] = ()
    back: "Line | None" = None  # the one-way line on which the vehicles return; the costs are of both

    def with_way_back(self, back: "Line") -> "Line":
        fixed_cost, trip_cost = max(self.fixed_cost, back.fixed_cost), self.trip_cost + back.trip_cost
        return replace(self, back=back, fixed_cost=fixed_cost, trip_cost=trip_cost)

    @property
    def is_given(self) -> bool:
        return bool(self.own_minutes)

    @property
    def directions(self) -> tuple["Line", ...]:
        """What a plan writes a row for."""
        return (self, self.back) if self.back else (self,)

    @property
    def runs(self) -> tuple[Path, ...]:
        if self.back:
            return self.stops, self.back.stops
        return (self.stops,) if self.one_way else (self.stops, self.stops[::-1])

    @property
    def course(self) -> frozenset[Path]:
        """Equal for lines that serve the same stops in the same order."""
        return frozenset(self.runs)


class Calls(NamedTuple):
    """Every stop of every line, out and then back."""

    start: Ints  # each line's first call, and the number of calls
    line: Ints
    stop: Ints
    arrival: Ints
    link: Ints  # the one it leaves by; -1 at the end of a run
    minutes: Floats  # since the line's first call, at the links' times
    may_board: Flags
    may_alight: Flags


class Pool:
    def __init__(self, lines: Sequence[Line], network: Network, settings: Settings) -> None:
        self.lines = tuple(lines)
        self.fixed_cost = np.array([line.fixed_cost for line in lines], float)
        self.trip_cost = np.array([line.trip_cost for line in lines], float)
        self.capacity = np.array([line.capacity for line in lines], float)
        self.calls = calls = _calls(lines, network)
        leaves = calls.link >= 0
        passes = (np.ones(leaves.sum()), (calls.link[leaves], calls.line[leaves]))
        self.passes = sparse.csr_array(passes, shape=(len(network.km), len(lines)))
        in_service = np.array([_minutes_in_service(line, network) for line in lines], float)
        self.hours_per_trip = in_service / 60
        self.vehicles_per_trip = (in_service + _turning_minutes(lines, network)) / settings.period_minutes
        self.route = _route_numbers(lines)
        self.route_cost = np.zeros(self.route.max(initial=-1) + 1)
        np.maximum.at(self.route_cost, self.route, self.fixed_cost)

    def __len__(self) -> int:
        return len(self.lines)

    def cost(self, trips: Ints | Floats) -> float:
        return float(self.route_cost @ (self.running_lines(trips) > 0) + self.trip_cost @ trips)

    def running_lines(self, trips: Ints | Floats) -> Ints:
        """Of each route."""
        return np.bincount(self.route[trips > 0], minlength=len(self.route_cost))

    def hours(self, trips: Ints | Floats) -> float:
        return float(self.hours_per_trip @ trips)

    def vehicles(self, trips: Ints | Floats) -> float:
        """With vehicles of its own for each line, so never fewer than the trips need."""
        return float(np.ceil(self.vehicles_per_trip * trips - TOLERANCE).sum())

    def places(self, trips: Ints | Floats) -> Floats:
        """On each link."""
        return self.passes @ (self.capacity * trips)


def _route_numbers(lines: Sequence[Line]) -> Ints:
    routes = [index if line.numbered else line.route_id or line.line_id for index, line in enumerate(lines)]
    return pd.factorize(np.array(routes, object))[0].astype(np.int64)


def _calls(lines: Sequence[Line], network: Network) -> Calls:
    runs = [run for line in lines for run in line.runs]
    stop = np.array([stop for run in runs for stop in run], np.int64)
    link = np.array([link for run in runs for link in (*network.links_along(run), -1)], np.int64)
    counts = np.array([sum(map(len, line.runs)) for line in lines], np.int64)
    line = np.repeat(np.arange(len(lines)), counts)
    start = np.append(0, np.cumsum(counts))
    steps = np.append(network.links.minutes, 0)[link]
    elapsed = np.cumsum(steps) - steps
    may_board, may_alight = np.ones((2, len(stop)), bool)
    for index, given in enumerate(lines):
        if given.may_board:
            own = slice(start[index], start[index + 1])
            may_board[own], may_alight[own] = _doors(given)
    minutes = elapsed - elapsed[start[line]]
    return Calls(start, line, stop, network.arrival[stop], link, minutes, may_board, may_alight)


def _doors(line: Line) -> Flags:
    """Two rows, for boarding and alighting. On a two-way line they change places at the ends."""
    out, *back = (np.array([part.may_board, part.may_alight]) for part in line.directions)
    if not line.one_way:
        back = [out[:, ::-1].copy()]
        back[0][:, [0, -1]] = back[0][::-1, [0, -1]]
    return np.hstack([out, *back])


def _minutes_in_service(line: Line, network: Network) -> float:
    """Running and standing, out and back."""
    own_minutes = (line.own_minutes[1:], line.back.own_minutes[1:] if line.back else line.own_minutes[:0:-1])
    minutes = 0.0
    for run, own in zip(line.runs, own_minutes, strict=False):
        running = network.links.minutes[network.links_along(run)]
        if own:
            running = np.where(np.isnan(own), running, own)
        minutes += running.sum() + network.dwell_minutes[list(run[1:-1])].sum()
    return minutes


def _turning_minutes(lines: Sequence[Line], network: Network) -> Floats:
    """From the end of each run to the start of the next. Without a way back, vehicles return empty."""
    turns = [
        (index, run[-1], following[0])
        for index, line in enumerate(lines)
        for run, following in zip(line.runs, line.runs[::-1], strict=True)
    ]
    line, end, start = np.array(turns, np.int64).reshape(-1, 3).T
    (ends, row), (starts, column) = (np.unique(stops, return_inverse=True) for stops in (end, start))
    minutes = network.fleet.least_minutes(ends, starts)[row, column]
    return np.bincount(line, np.minimum(minutes, NO_WAY_MINUTES), len(lines)).astype(np.float64)
