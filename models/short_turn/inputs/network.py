"""Track that is no simple path, with the routes that run on it. A service runs over a part of one route."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.short_turn.problem import Flags
from transitplan.models.solver.program import Floats

# A hop follows another route's way between its two stops if it has these shares of its length and time.
SAME_KM, SAME_MINUTES = 0.8, 0.65
Link = tuple[int, int]


@dataclass(frozen=True)
class Route:
    """One direction of a line. Its arrays are by call, and its stops are places in `Network.stop_ids`."""

    line_id: str
    direction: int
    capacity: float
    stops: Array
    run: Floats  # from the previous stop, in whole seconds
    km: Floats
    passes: Flags  # where an express never stops

    @property
    def links(self) -> list[Link]:
        return list(pairwise(self.stops.tolist()))

    def is_lap(self, first: int, last: int) -> bool:
        return bool(first == 0 and last == len(self.stops) - 1 and self.stops[0] == self.stops[-1])


@dataclass(frozen=True)
class Network:
    """Its arrays are by stop."""

    line_ids: tuple[str, ...]  # the longest first
    stop_ids: tuple[str, ...]
    routes: tuple[Route, ...]
    can_turn: Flags
    has_depot: Flags  # trains may enter and leave service, and wait for any time
    is_terminal: Flags
    own_dwell: Floats  # NaN where the stop sets none

    @property
    def line_id(self) -> str:
        return self.line_ids[0]

    def locate(self, stop_ids: tuple[str, ...], line_id: str | None) -> tuple[int, int] | None:
        """The route and first call of a run of successive stops, on this line if it has one; else None."""
        places = [
            (route.line_id != line_id, number, first)
            for number, route in enumerate(self.routes)
            for first in range(len(route.stops))
            if tuple(self.stop_ids[stop] for stop in route.stops[first:][: len(stop_ids)]) == stop_ids
        ]
        return min(places)[1:] if places else None

    def pool(self, route: Route, first: int, last: int, at: int) -> tuple[int, float, str, int]:
        """Where a service over this zone finds or leaves its train. Those on a ring keep going round."""
        ring = (route.line_id, route.direction) if route.is_lap(first, last) else ("", 0)
        return int(route.stops[at]), route.capacity, *ring


def build_network(calls: pd.DataFrame, stops: pd.DataFrame) -> Network:
    """From the patterns' calls, in order."""
    own = stops[stops["stop_id"].isin(calls["stop_id"])]
    place = pd.Index(own["stop_id"]).get_indexer
    plain = [
        Route(
            rows["line_id"].iloc[0],
            int(rows["direction"].iloc[0]),
            float(rows["capacity"].iloc[0]),
            place(rows["stop_id"]),
            rows["run_minutes"].to_numpy(),
            rows["km"].to_numpy(),
            np.zeros(len(rows), bool),
        )
        for _, rows in calls.groupby("pattern_id")
    ]
    routes = tuple(_over_all_stops(route, plain) for route in plain)
    track = nx.Graph([link for route in routes for link in route.links])
    is_terminal = (own["kind"] == "terminal").to_numpy() | [track.degree(at) == 1 for at in range(len(own))]
    has_depot = is_terminal | np.isin(range(len(own)), [route.stops[[0, -1]] for route in routes])
    return Network(
        tuple(calls["line_id"].value_counts().index),
        tuple(own["stop_id"]),
        routes,
        has_depot | (own["kind"] == "turn").to_numpy(),
        has_depot,
        is_terminal,
        own["dwell_minutes"].to_numpy(float),
    )


def _over_all_stops(route: Route, others: list[Route]) -> Route:
    """An express must keep its place among the other trains at the stops that it passes."""
    calls = [(route.stops[0], 0.0, 0.0, False)]
    for link, run, km in zip(route.links, route.run[1:], route.km[1:], strict=True):
        ways = [
            (other, part)
            for other in others
            for part in _parts(other, link)
            if km >= SAME_KM * other.km[part].sum() and run >= SAME_MINUTES * other.run[part].sum()
        ]
        if not ways:
            calls.append((link[1], run, km, False))
            continue
        other, part = max(ways, key=lambda way: way[1].stop - way[1].start)
        shares = (other.run[part] + 1e-9) / (other.run[part] + 1e-9).sum()
        calls += zip(other.stops[part], run * shares, km * shares, other.stops[part] != link[1], strict=True)
    stops, runs, kms, passes = map(np.array, zip(*calls, strict=True))
    seconds = np.diff((runs.cumsum() * 60).round()).clip(min=1)
    return replace(route, stops=stops, run=np.r_[0, seconds / 60], km=kms, passes=passes)


def _parts(route: Route, ends: Link) -> Iterator[slice]:
    """The calls after the one stop up to the other, where there are some between."""
    for first in np.flatnonzero(route.stops == ends[0]):
        if len(later := np.flatnonzero(route.stops[first + 1 :] == ends[1])) and later[0]:
            yield slice(first + 1, first + later[0] + 2)
