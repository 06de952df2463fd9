"""A file of counts by stop, and perhaps by route and time, or with a row for each boarding."""

from collections.abc import Callable

import pandas as pd

from transitplan.formats.demand import words
from transitplan.formats.demand.coordinates import LAT, LON, find_coordinates
from transitplan.formats.demand.rows import time_columns
from transitplan.formats.demand.rows.count_columns import (
    band_columns,
    find_count,
    find_passengers,
    has_journey_ids,
    names_a_count,
)
from transitplan.formats.demand.rows.headed import EACH_ROW, Headed, likely_header
from transitplan.formats.demand.rows.read import TIMES, Bands, read_rows
from transitplan.formats.demand.sheets import demand_grid
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.words import ends_named, says, says_only
from transitplan.formats.tabular.grid import Grid, header_key
from transitplan.schemas.tables.counts import AT_GATES, ON_VEHICLES
from transitplan.schemas.tables.declaration import Column, Table

WORDS = {
    "boardings": words.BOARDING,
    "alightings": words.ALIGHTING,
    "entries": words.ENTRY,
    "exits": words.EXIT,
}
LABELS = tuple(Column(name, "text", "", optional=True) for name in ("stop", "route", "event"))
LAYOUT = Table(
    "counts",
    "",
    (*LABELS, LAT, LON, *(Column(kind, "number", "", default=0) for kind in WORDS)),
    ("stop", "lat", "lon"),
)
ROLES = ("stop", "route", "lat", "lon", *WORDS, *time_columns.ROLES)
HEADERS = {"stop", "stopid", "stopname", "route", "lat", "lon", *WORDS}
NO_STOP = words.LATITUDE | words.LONGITUDE | words.MEASURE | words.COUNT | words.TIME | words.DATE
OF_A_ROUTE = words.ROUTE | words.IDENTITY | words.NAME | {"short", "long", "gtfs", "bus"}
# In and out may as well be the directions of a route.
ON, OFF = (words.BOARDING | words.ENTRY) - {"in"}, (words.ALIGHTING | words.EXIT) - {"out"}


def read_count_file(reading: Reading, is_route: Callable[[str], bool]) -> pd.DataFrame:
    """`stop`, `route`, `lat` and `lon` as the file gives them, `start`, `end`, `kind` and `passengers`."""
    grid = demand_grid(reading, HEADERS, lambda sheet: _holds_counts(sheet, reading))
    table = _headed(grid, reading, reading.notes)
    if not table.has("stop") and not table.has("lat"):
        raise table.refusal("no column is named as the stop", "Name it with --columns stop=NAME.")
    routes = [name for name in table.unread if says(name, words.ROUTE) and says_only(name, OF_A_ROUTE)]
    table.guess("route", sorted(routes, key=lambda name: -table.share(name, is_route)))
    kinds, bands = _find_counts(table, reading)
    rows = read_rows(table, LAYOUT, list(kinds), bands, reading)
    labels = rows.reindex(columns=["stop", "route", "lat", "lon", *TIMES]).astype(
        {"stop": "str", "route": "str"}
    )
    if table.has("event"):
        is_off = rows["event"].map(lambda event: says(event, OFF)).astype(bool)
        return labels.assign(kind=is_off.map(dict(enumerate(kinds)).get), passengers=rows[kinds[0]])
    return pd.concat([labels.assign(kind=kind, passengers=rows[kind]) for kind in kinds if kind in rows])


def _headed(grid: Grid, reading: Reading, notes: list[str]) -> Headed:
    given = {header_key(name) for name in reading.source.columns.values()}
    header = likely_header(grid, lambda name: header_key(name) in given or _names_a_stop(name))
    table = Headed(grid, header, notes)
    table.name_columns(reading.source.columns, ROLES)
    find_coordinates(table)

    def merit(name: str) -> tuple[float, ...]:
        known, is_end = table.share(name, reading.is_place), ends_named(name) == ["destination"]
        return known > 0.5, says(name, words.STOP), not is_end, round(known, 1), not says(name, words.NAME)

    table.guess("stop", sorted(filter(_names_a_stop, table.unread), key=merit, reverse=True))
    return table


def _holds_counts(grid: Grid, reading: Reading) -> bool:
    """A workbook may also have a sheet that only lists the stops."""
    given = {header_key(name) for name in reading.source.columns.values()}
    header = likely_header(grid, lambda name: header_key(name) in given or _names_a_stop(name)).dropna()
    counted = words.COUNT | words.TOTAL | words.TIME | ON | frozenset(words.DAYS)
    has_counts = any(header_key(name) in given or says(name, counted) for name in header)
    return has_counts and any(header_key(name) in given or _names_a_stop(name) for name in header)


def _names_a_stop(header: str) -> bool:
    is_named = says(header, words.STOP) or says_only(
        header, words.PLACE - words.ZONE | words.ORIGIN | words.FROM
    )
    return is_named and not says(header, NO_STOP)


def _find_counts(table: Headed, reading: Reading) -> tuple[tuple[str, str], Bands]:
    """What was counted, getting on and getting off; and the columns of counts by time of day, if any."""
    kinds = AT_GATES if _is_at_gates(table) else ON_VEHICLES
    bands = {
        kind: found
        for kind in kinds
        if kind not in table.columns
        and len(found := band_columns(table, _counting(kind, kind == kinds[0]))) > 1
    }
    if kinds[0] in bands:
        table.columns["time"] = None
    time_columns.find_time_columns(table)
    if kinds[0] in bands:
        return kinds, bands
    for kind in kinds:
        find_count(table, kind, WORDS[kind], reading)
    if kinds[0] not in table.columns:
        table.guess("event", (name for name in table.unread if _tells_on_from_off(table.values(name))))
        find_passengers(table, kinds[0], reading)
        if not table.has(kinds[0]) and not table.has("time") and not has_journey_ids(table):
            remedy = f"Name it with --columns boardings=NAME, or count the rows with boardings={EACH_ROW}."
            raise table.refusal("no column is named as the boardings", remedy)
    return kinds, {}


def _is_at_gates(table: Headed) -> bool:
    if named := [kind for kind in ("boardings", "entries") if kind in table.columns]:
        return named == ["entries"]
    found = {
        kind for kind in ("boardings", "entries") for name in table.unread if names_a_count(name, WORDS[kind])
    }
    return found == {"entries"}


def _counting(kind: str, is_main: bool) -> Callable[[str], bool]:
    return lambda word: names_a_count(word, WORDS[kind]) or (is_main and says_only(word or "n", words.COUNT))


def _tells_on_from_off(values: list[str]) -> bool:
    return sorted((says(value, ON), says(value, OFF)) for value in values) == [(False, True), (True, False)]
