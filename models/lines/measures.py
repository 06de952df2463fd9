"""What the tables `lines` and `line_stops` cost and need, whoever planned them."""

from functools import cached_property

import numpy as np
import pandas as pd

from transitplan.models.blocks.spans import vehicle_types
from transitplan.models.lines.network import TOLERANCE, Ints, Network, read_network
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.pairing import round_trips
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.cost import pattern_cost
from transitplan.schemas.views.network import ENDS, line_patterns, pattern_id, route_ids

# Vehicles are counted over this long, and over two periods at least.
COUNTED_MINUTES = 120


def cost(tables: Tables, settings: Settings) -> float:
    return Measures(tables, settings).cost


def hours(tables: Tables, settings: Settings) -> float:
    return Measures(tables, settings).hours


def vehicles(tables: Tables, settings: Settings) -> int:
    return Measures(tables, settings).vehicles


class Measures:
    """`way_out` has, by the id of a one-way line, the line that it returns from; by default the best fit."""

    def __init__(
        self,
        tables: Tables,
        settings: Settings,
        network: Network | None = None,
        way_out: dict[str, str] | None = None,
    ) -> None:
        self.tables, self.settings, self._network, self._way_out = tables, settings, network, way_out
        self.patterns = line_patterns(tables, settings)

    @cached_property
    def network(self) -> Network:
        return self._network or read_network(self.tables, self.settings)

    @property
    def figures(self) -> dict[str, float]:
        """The directions and variants of a route count as one line."""
        routes = route_ids(self.tables["lines"]).nunique()
        return {"cost": self.cost, "lines": routes, "vehicles": self.vehicles, "vehicle_hours": self.hours}

    @cached_property
    def hops(self) -> pd.DataFrame:
        """Every pattern from each stop to the next, with its `trips` and `places` in the planning period."""
        calls = self.patterns["pattern_stops"].merge(self.patterns["patterns"])
        trips = calls["trips_per_hour"] * self.settings.period_minutes / 60
        ends = {"from_stop": calls.groupby("pattern_id")["stop_id"].shift(), "to_stop": calls["stop_id"]}
        return calls.assign(**ends, trips=trips, places=trips * calls["capacity"]).dropna(subset="from_stop")

    def on_links(self, column: str) -> np.ndarray:
        """A column of `hops`, added up for each of the network's links."""
        hops = self.hops
        ends = (self.network.stop_ids.get_indexer(hops[end]).tolist() for end in ENDS)
        links = np.array([self.network.link_between[pair] for pair in zip(*ends, strict=True)], np.int64)
        return np.bincount(links, hops[column], len(self.network.km))

    @cached_property
    def cost(self) -> float:
        return 0.0 if self.hops.empty else pattern_cost({**self.tables, **self.patterns}, self.settings)

    @cached_property
    def hours(self) -> float:
        """In service in the planning period, at the least running and dwell times."""
        return float((self.hops["run_minutes"] + self.hops["dwell_minutes"]) @ self.hops["trips"] / 60)

    @cached_property
    def vehicles(self) -> int:
        """For evenly spaced trips, with each way back leaving as soon as a vehicle from the way out can."""
        if self.hops.empty:
            return 0
        runs, fleet = _runs(self.patterns), self.network.fleet
        calls = self.patterns["pattern_stops"].rename(columns={"pattern_id": "trip_id"})
        types, routes = (
            kind.factorize()[0] for kind in (vehicle_types(runs, calls, self.tables), runs["route_id"])
        )
        first, last, minutes = fleet.rows(runs["first"]), fleet.rows(runs["last"]), runs["minutes"].to_numpy()
        back, out = (runs.index.get_indexer(ids) for ids in self._returns(runs))
        offsets, turning = np.zeros(len(runs)), np.diag(fleet.least_minutes(last[out], first[back]))
        offsets[back] = minutes[out] + np.nan_to_num(turning, posinf=0)
        span = max(COUNTED_MINUTES, 2 * self.settings.period_minutes)
        run, start = _even_trips(offsets, 60 / runs["trips_per_hour"].to_numpy(), minutes, span)
        return fleet.count(start, start + minutes[run], first[run], last[run], types[run], routes[run])

    def _returns(self, runs: pd.DataFrame) -> tuple[list[str], list[str]]:
        """The patterns that are ways back, and their ways out."""
        follows = {
            pattern_id(line, 1): pattern_id(line, 0) for line in runs["line_id"][runs["direction"] == 1]
        }
        follows |= {pattern_id(back, 0): pattern_id(out, 0) for back, out in self._ways_out().items()}
        return list(follows), list(follows.values())

    def _ways_out(self) -> dict[str, str]:
        if self._way_out is not None or not self.tables["lines"]["one_way"].any():
            return self._way_out or {}
        lines = Catalogue(self.tables, self.network, self.settings).given()
        return {line.back.line_id: line.line_id for line in round_trips(lines, self.network) if line.back}


def _runs(patterns: Tables) -> pd.DataFrame:
    """The patterns by id, with their `first` and `last` stops and their `minutes`."""
    calls = patterns["pattern_stops"]
    calls = calls.assign(minutes=calls["run_minutes"] + calls["dwell_minutes"]).groupby("pattern_id")
    ends = {"first": calls["stop_id"].first(), "last": calls["stop_id"].last()}
    return patterns["patterns"].set_index("pattern_id").assign(**ends, minutes=calls["minutes"].sum())


def _even_trips(offsets: Floats, headways: Floats, minutes: Floats, span: float) -> tuple[Ints, Floats]:
    """The pattern and the start of each trip that is under way between minute 0 and the end of the span."""
    first = np.floor((-minutes - offsets) / headways + TOLERANCE) + 1
    counts = (np.ceil((span - offsets) / headways - TOLERANCE) - first).astype(np.int64).clip(1)
    run = np.repeat(np.arange(len(counts)), counts)
    number = first[run] + np.arange(len(run)) - (np.cumsum(counts) - counts)[run]
    return run, offsets[run] + number * headways[run]
