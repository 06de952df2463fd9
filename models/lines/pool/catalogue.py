"""The lines that the scenario names, and the rule that prices any line."""

from dataclasses import replace
from typing import Any

import pandas as pd

from transitplan.models.lines.network import TOLERANCE, Network, Path
from transitplan.models.lines.pool.lines import Line
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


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
        driven = sum(self._km(run) for line in self.pool for run in line.runs)
        self._cost_per_km_driven = sum(line.trip_cost for line in self.pool) / max(driven, TOLERANCE)

    def line(self, line_id: str, stops: Path, one_way: bool | None = None) -> Line:
        """By default it runs both ways if its links do."""
        line = self._plain(
            line_id, stops, not self.network.runs_both_ways(stops) if one_way is None else one_way
        )
        if alike := self._on_course.get(line.course):
            match = min(alike, key=lambda other: (other.line_id != line_id, other.trip_cost))
            return replace(line, fixed_cost=match.fixed_cost, trip_cost=match.trip_cost)
        if self.pool:
            trip_cost = self._cost_per_km_driven * sum(map(self._km, line.runs))
            return replace(line, fixed_cost=self._fixed_cost, trip_cost=trip_cost)
        return line

    def given(self) -> list[Line]:
        """In the order of the table `lines`."""
        if "lines" not in self.tables:
            return []
        paths, minutes = self._paths("line_stops"), _by_line(self.tables["line_stops"], "minutes")
        rows = self.tables["lines"].itertuples()
        lines = [_with_own(self.line(row.line_id, paths[row.line_id], row.one_way), row) for row in rows]
        return [replace(line, own_minutes=minutes[line.line_id]) for line in lines]

    def designed(self) -> list[Line]:
        paths = self._paths("alignments") if "alignments" in self.tables else {}
        return [self.line(line_id, stops) for line_id, stops in paths.items()]

    def _pool(self) -> list[Line]:
        paths, rows = self._paths("pool_stops"), self.tables["pool"].itertuples()
        return [_with_own(self._plain(row.line_id, paths[row.line_id], row.one_way), row) for row in rows]

    def _plain(self, line_id: str, stops: Path, one_way: bool) -> Line:
        settings = self.settings
        costs = (settings.lines.fixed_cost, settings.lines.cost_per_km * self._km(stops))
        return Line(line_id, stops, one_way, *costs, settings.vehicle.capacity, settings.default_mode)

    def _km(self, stops: Path) -> float:
        return float(self.network.km[self.network.links_along(stops)].sum())

    def _paths(self, table: str) -> dict[str, Path]:
        calls = self.tables[table]
        return _by_line(calls.assign(stop=self.network.stop_ids.get_indexer(calls["stop_id"])), "stop")


def _with_own(line: Line, row: Any) -> Line:
    own = row._asdict()
    names = ("fixed_cost", "trip_cost", "capacity", "mode")
    return replace(line, **{name: own[name] for name in names if pd.notna(own.get(name))})


def _by_line(calls: pd.DataFrame, column: str) -> dict[str, tuple]:
    groups = calls.sort_values("sequence", kind="stable").groupby("line_id", sort=False)[column]
    return {line_id: tuple(values.tolist()) for line_id, values in groups}
