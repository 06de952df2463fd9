"""The lines that the scenario names, and the rule that prices any line."""

from dataclasses import replace
from typing import Any

import pandas as pd

from transitplan.models.lines.network import TOLERANCE, Network, Path
from transitplan.models.lines.pool.lines import Line
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.cost import DIRECTIONS
from transitplan.schemas.views.network import line_patterns


class Catalogue:
    """A line costs what the settings say. Beside a pool it costs what the pool line on its course does,
    or else the pool's average for a line and for a km driven."""

    def __init__(self, tables: Tables, network: Network, settings: Settings) -> None:
        self.tables, self.network, self.settings = tables, network, settings
        self.pool = self._pool() if "pool" in tables else []
        self._on_course: dict[frozenset[Path], list[Line]] = {}
        for line in self.pool:
            self._on_course.setdefault(line.course, []).append(line)
        self._fixed_cost = sum(line.fixed_cost for line in self.pool) / max(len(self.pool), 1)
        driven = sum(self._km(line.runs) for line in self.pool)
        self._cost_per_km_driven = sum(line.trip_cost for line in self.pool) / max(driven, TOLERANCE)

    def line(self, line_id: str, stops: Path, one_way: bool | None = None) -> Line:
        """By default it runs both ways if its links do."""
        one_way = not self.network.runs_both_ways(stops) if one_way is None else one_way
        return self._priced(self._plain(line_id, stops, one_way))

    def round_trip(self, line_id: str, out: Path, back: Path) -> Line:
        """Two one-way lines of one route."""
        there, home = (replace(self._plain(line_id, run, True), route_id=line_id) for run in (out, back))
        return self._priced(there).with_way_back(self._priced(home))

    def given(self) -> list[Line]:
        """In the order of the table `lines`."""
        if "lines" not in self.tables:
            return []
        calls, paths, km = self.tables["line_stops"], self._paths("line_stops"), self._given_km()
        minutes, boards, alights = (_by_line(calls, name) for name in ("minutes", "may_board", "may_alight"))
        lines = []
        for row in self.tables["lines"].itertuples():
            line_id = row.line_id
            line = _with_own(self._plain(line_id, paths[line_id], row.one_way, km[line_id]), row)
            line = replace(line, may_board=boards[line_id], may_alight=alights[line_id])
            lines.append(self._priced(replace(line, own_minutes=minutes[line_id]), km[line_id]))
        return lines

    def designed(self) -> list[Line]:
        paths = self._paths("alignments") if "alignments" in self.tables else {}
        return [self.line(line_id, stops) for line_id, stops in paths.items()]

    def _pool(self) -> list[Line]:
        paths, rows = self._paths("pool_stops"), self.tables["pool"].itertuples()
        return [_with_own(self._plain(row.line_id, paths[row.line_id], row.one_way), row) for row in rows]

    def _plain(self, line_id: str, stops: Path, one_way: bool, km: float | None = None) -> Line:
        """At the prices of the settings. `km` are those driven on a trip, by default over the links."""
        settings = self.settings
        km = self._km((stops,) if one_way else (stops, stops[::-1])) if km is None else km
        costs = (settings.lines.fixed_cost, settings.lines.cost_per_km * km / DIRECTIONS)
        return Line(line_id, stops, one_way, *costs, settings.vehicle.capacity, settings.default_mode)

    def _priced(self, line: Line, km: float | None = None) -> Line:
        if not self.pool:
            return line
        if alike := self._on_course.get(line.course):
            match = min(alike, key=lambda other: (other.line_id != line.line_id, other.trip_cost))
            return replace(line, fixed_cost=match.fixed_cost, trip_cost=match.trip_cost)
        trip_cost = self._cost_per_km_driven * (self._km(line.runs) if km is None else km)
        return replace(line, fixed_cost=self._fixed_cost, trip_cost=trip_cost)

    def _km(self, runs: tuple[Path, ...]) -> float:
        return float(sum(self.network.km[self.network.links_along(run)].sum() for run in runs))

    def _given_km(self) -> pd.Series:
        service = line_patterns(self.tables, self.settings)
        return service["pattern_stops"].merge(service["patterns"]).groupby("line_id")["km"].sum()

    def _paths(self, table: str) -> dict[str, Path]:
        calls = self.tables[table]
        return _by_line(calls.assign(stop=self.network.stop_ids.get_indexer(calls["stop_id"])), "stop")


def _with_own(line: Line, row: Any) -> Line:
    own = row._asdict()
    names = ("fixed_cost", "trip_cost", "capacity", "mode", "route_id")
    return replace(line, **{name: own[name] for name in names if pd.notna(own.get(name))})


def _by_line(calls: pd.DataFrame, column: str) -> dict[str, tuple]:
    groups = calls.sort_values("sequence", kind="stable").groupby("line_id", sort=False)[column]
    return {line_id: tuple(values.tolist()) for line_id, values in groups}
