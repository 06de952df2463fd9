"""Demand with a row for each pair or each journey, and perhaps for each date and hour."""

from dataclasses import replace

import pandas as pd

from transitplan.formats.demand import words
from transitplan.formats.demand.rows import time_columns
from transitplan.formats.demand.rows.count_columns import band_columns, find_passengers, names_a_count
from transitplan.formats.demand.rows.headed import Headed
from transitplan.formats.demand.rows.read import TIMES, read_rows
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.words import ends_named, says, says_only, words_of
from transitplan.formats.tabular.grid import HEADER_ROWS, Grid, header_key
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.demand import PAIR

LAYOUT = replace(
    DEMAND, columns=tuple(each for each in DEMAND.columns if each.name not in TIMES), key=(*PAIR,)
)
ROLES = (*PAIR, "passengers", *time_columns.ROLES, "other_mode_minutes")
HEADERS = {*PAIR, "from", "to", "date", "hour", *words.COUNT}
NO_PLACE = words.TIME | words.DATE | words.BAND | words.LATITUDE | words.LONGITUDE | words.MEASURE
NAME_THEM = "Name the columns with --columns origin=NAME,destination=NAME."


def long_header(grid: Grid, reading: Reading) -> pd.Series | None:
    """The row that names an origin and a destination, unless it is a matrix's title or its stops."""
    top = grid.cells.head(HEADER_ROWS)
    given = {header_key(name): end for end, name in reading.source.columns.items() if end in PAIR}
    usual = top.count(axis=1).median()
    for place, (_, row) in enumerate(top.iterrows()):
        ends = row.dropna().map(lambda cell: given.get(header_key(cell)) or _end_of(cell)).dropna()
        if set(ends) != set(PAIR) or row.count() <= usual / 2:
            continue
        below = top.iloc[place + 1 : place + 2]
        is_title = below[ends.index[0]].isna().any() and _mostly_places(below.iloc[0], reading)
        are_stops = _mostly_places(row, reading) and not _mostly_places(below[ends.index].stack(), reading)
        if not is_title and not are_stops:
            return row
    return None


def read_long(grid: Grid, header: pd.Series, reading: Reading) -> pd.DataFrame:
    table = Headed(grid, header, reading.notes)
    table.name_columns(reading.source.columns, ROLES)
    for end in PAIR:
        candidates = [name for name in table.unread if _end_of(name) == end]
        table.guess(end, sorted(candidates, key=lambda name: _merit(table, name, reading), reverse=True))
        if not table.has(end):
            raise table.refusal(f"no column is named as the {end}", NAME_THEM)
    table.guess(
        "other_mode_minutes", (name for name in table.unread if header_key(name) == "othermodeminutes")
    )
    bands = {} if "passengers" in table.columns else band_columns(table, _counts_passengers)
    if len(bands) == 1 and any(names_a_count(name, words.COUNT) for name in table.unread):
        bands = {}
    if bands:
        table.columns["time"] = None
    time_columns.find_time_columns(table)
    if not bands:
        find_passengers(table, "passengers", reading)
    return DEMAND.frame(
        read_rows(table, LAYOUT, ["passengers"], {"passengers": bands} if bands else {}, reading)
    )


def _mostly_places(cells: pd.Series, reading: Reading) -> bool:
    return 2 * sum(map(reading.is_place, cells.dropna())) > cells.count()


def _counts_passengers(word: str) -> bool:
    return not word or names_a_count(word, words.COUNT)


def _end_of(header: str) -> str | None:
    """`origin` or `destination`, if the header can be that of such a column."""
    ends, every = ends_named(header), words_of(header)
    if len(ends) != 1 or says(header, NO_PLACE):
        return None
    is_clear = says(header, words.ORIGIN | words.DESTINATION | words.STOP | words.ZONE)
    return ends[0] if is_clear or words.EITHER_END & {every[0], every[-1]} else None


def _merit(table: Headed, header: str, reading: Reading) -> tuple[float, ...]:
    """Of several columns for one end, the one whose values are our places."""
    known = table.share(header, reading.is_place)
    return (
        not says_only(header, words.VAGUE_ENDS) and not says(header, words.ROUTE | words.COUNT),
        known > 0.5,
        not says(header, words.STOP if reading.source.zones else words.ZONE),
        says_only(header, words.EITHER_END | words.PLACE),
        round(known, 1),
        not says(header, words.NAME),
    )
