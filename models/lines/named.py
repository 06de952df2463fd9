"""The lines that the scenario names, and the rule that prices any line."""

from dataclasses import replace

import pandas as pd

from transitplan.models.lines.network import Network, Path
from transitplan.models.lines.pool import Line
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


def plain_line(line_id: str, stops: Path, one_way: bool, network: Network, settings: Settings) -> Line:
    """With the costs and the vehicle of the settings."""
    trip_cost = settings.lines.cost_per_km * float(network.km[network.links_along(stops)].sum())
    costs = (settings.lines.fixed_cost, trip_cost)
    return Line(line_id, stops, one_way, *costs, settings.vehicle.capacity, settings.default_mode)


def pool_lines(tables: Tables, network: Network, settings: Settings) -> list[Line]:
    if "pool" not in tables:
        return []
    paths = _paths(tables["pool_stops"], network)
    return [
        _with_own(plain_line(row.line_id, paths[row.line_id], row.one_way, network, settings), row)
        for row in tables["pool"].itertuples()
    ]


def given_lines(tables: Tables, network: Network, settings: Settings) -> list[Line]:
    """In the order of `lines`. One that follows a pool line takes its costs; of several, its namesake's."""
    if "lines" not in tables:
        return []
    paths, minutes = _paths(tables["line_stops"], network), _by_line(tables["line_stops"], "minutes")
    pool = pool_lines(tables, network, settings)
    lines = []
    for row in tables["lines"].itertuples():
        line = plain_line(row.line_id, paths[row.line_id], row.one_way, network, settings)
        lines.append(replace(_with_own(_priced(line, pool), row), own_minutes=minutes[row.line_id]))
    return lines


def designed_lines(tables: Tables, network: Network, settings: Settings) -> list[Line]:
    paths = _paths(tables["alignments"], network) if "alignments" in tables else {}
    return [
        plain_line(line_id, stops, not network.runs_both_ways(stops), network, settings)
        for line_id, stops in paths.items()
    ]


def _priced(line: Line, pool: list[Line]) -> Line:
    alike = [other for other in pool if other.one_way == line.one_way and line.stops in other.runs]
    match = min(alike, key=lambda other: (other.line_id != line.line_id, other.trip_cost), default=line)
    return replace(line, fixed_cost=match.fixed_cost, trip_cost=match.trip_cost)


def _with_own(line: Line, row: tuple) -> Line:
    given = {name: getattr(row, name, None) for name in ("fixed_cost", "trip_cost", "capacity", "mode")}
    return replace(line, **{name: value for name, value in given.items() if pd.notna(value)})  # type: ignore[arg-type]


def _paths(calls: pd.DataFrame, network: Network) -> dict[str, Path]:
    return _by_line(calls.assign(stop=network.stop_ids.get_indexer(calls["stop_id"])), "stop")


def _by_line(calls: pd.DataFrame, column: str) -> dict[str, tuple]:
    groups = calls.sort_values("sequence").groupby("line_id", sort=False)[column]
    return {line_id: tuple(values.tolist()) for line_id, values in groups}
