"""Candidate lines, one by one and as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from transitplan.models.lines.network import TOLERANCE, Ints, Network, Path
from transitplan.models.solver.program import Floats
from transitplan.schemas.settings import Settings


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

    @property
    def runs(self) -> tuple[Path, ...]:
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
    minutes: Floats  # since the line's first call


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
        cycles = [_cycle_minutes(line, network, settings) for line in lines]
        self.vehicles_per_trip = np.array(cycles, float) / settings.period_minutes

    def __len__(self) -> int:
        return len(self.lines)

    def cost(self, trips: Ints | Floats) -> float:
        return float(self.fixed_cost @ (trips > 0) + self.trip_cost @ trips)

    def vehicles(self, trips: Ints | Floats) -> float:
        return float(np.ceil(self.vehicles_per_trip * trips - TOLERANCE).sum())

    def places(self, trips: Ints | Floats) -> Floats:
        """On each link."""
        return self.passes @ (self.capacity * trips)


def _calls(lines: Sequence[Line], network: Network) -> Calls:
    runs = [run for line in lines for run in line.runs]
    stop = np.array([stop for run in runs for stop in run], np.int64)
    link = np.array([link for run in runs for link in (*network.links_along(run), -1)], np.int64)
    counts = np.array([len(line.stops) * len(line.runs) for line in lines], np.int64)
    line = np.repeat(np.arange(len(lines)), counts)
    start = np.append(0, np.cumsum(counts))
    steps = np.append(network.links.minutes, 0)[link]
    elapsed = np.cumsum(steps) - steps
    return Calls(start, line, stop, network.arrival[stop], link, elapsed - elapsed[start[line]])


def _cycle_minutes(line: Line, network: Network, settings: Settings) -> float:
    """Running, standing and turning, until the vehicle can start the same trip again."""
    minutes = 0.0
    standing = network.dwell_minutes[list(line.stops[1:-1])].sum() + settings.route.min_turnaround_minutes
    for run, step in zip(line.runs, (1, -1), strict=False):
        running = network.links.minutes[network.links_along(run)]
        if line.own_minutes:
            own = np.array(line.own_minutes[1:])[::step]
            running = np.where(np.isnan(own), running, own)
        minutes += running.sum() + standing
    return minutes
