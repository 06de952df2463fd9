"""A file of zones: a table of centroids, or GeoJSON."""

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from transitplan.formats import limits
from transitplan.formats.demand import words
from transitplan.formats.demand.coordinates import LAT, LON, find_coordinates
from transitplan.formats.demand.rows.headed import Headed, likely_header, listed
from transitplan.formats.demand.words import says, says_only
from transitplan.formats.demand.zones.geojson import CENTROID, geojson_grid
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.columns import convert
from transitplan.formats.tabular.grid import header_key
from transitplan.formats.tabular.grid_file import read_grid
from transitplan.formats.tabular.header import without_units_and_total
from transitplan.formats.tabular.text_file import decode, read_bytes, unicode_form
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.tables.declaration import Column, Table

ROLES = ("zone", "name", "lat", "lon")
COLUMNS = {
    "zone": Column("zone", "text", ""),
    "name": Column("name", "text", "", optional=True),
    "lat": LAT,
    "lon": LON,
}
HEADERS = {"zone", "zoneid", "taz", "id", "name", "lat", "lon", "latitude", "longitude", "x", "y"}
OF_AN_ID = words.ZONE | words.IDENTITY | words.STOP | {"n", "cd"}
JSON_START = re.compile(r'\A\ufeff?\s*[{\[]|"Feature(?:Collection)?"')
IN_DEGREES = "Give the zones' latitude and longitude in degrees (WGS 84), not on a national grid."


def read_zone_file(path: Path, given: Mapping[str, str], notes: list[str]) -> pd.DataFrame:
    """`zone`, `name`, `lat` and `lon`."""
    table = _headed(path, given, notes)
    find_coordinates(table)
    if not table.has("lat"):
        raise table.refusal(
            "the zones have no coordinates", f"{IN_DEGREES} Name them with --columns lat=NAME,lon=NAME."
        )
    table.guess(
        "name", (name for name in table.unread if says(name, words.NAME) and says_only(name, words.PLACE))
    )
    if not table.has("zone"):
        table.take("zone", _id_column(table))
    table.check_rows()
    cells = without_units_and_total(table.cells, pd.Index([table.columns["zone"]]), table.file, notes)
    headers = {role: str(table.columns[role]) for role in ROLES if table.has(role)}
    declared = {header: replace(COLUMNS[role], name=header) for role, header in headers.items()}
    rows = convert(cells.dropna(how="all"), Table("zones", "", tuple(declared.values())), table.grid, notes)
    limits.refuse_above(limits.STOPS, len(rows), "zones", table.file)
    refuse(_faults(rows, headers, table.file))
    return pd.DataFrame({role: rows[header] for role, header in headers.items()}).reindex(columns=ROLES)


def _headed(path: Path, given: Mapping[str, str], notes: list[str]) -> Headed:
    raw = read_bytes(path)
    if JSON_START.search(raw[:1000].decode(unicode_form(raw), "ignore")):
        grid, given = geojson_grid(decode(raw, str(path), notes), str(path)), {**given, **CENTROID}
        table = Headed(grid, grid.cells.iloc[0] if len(grid.cells) else likely_header(grid), notes)
    else:
        grid = read_grid(path, HEADERS, notes)
        named = HEADERS | set(map(header_key, given.values()))
        table = Headed(grid, likely_header(grid, lambda name: header_key(name) in named), notes)
    if table.cells.empty:
        raise InputError(Fault("there are no zones in it", "Check the file.", table.file))
    table.name_columns(given, ROLES)
    return table


def _id_column(table: Headed) -> str:
    """One that is named for zones comes before a plain id, which a GIS adds to every table."""

    def is_id(header: str) -> bool:
        named = [word for word in words.words_of(header) if not word.isdigit()]
        return bool(named) and OF_AN_ID.issuperset(named) and named != ["area"] and bool(table.values(header))

    ids = list(filter(is_id, table.unread))
    ids = [header for header in ids if table.cells[header].dropna().is_unique] or ids
    ids = (
        [header for header in ids if says(header, words.ZONE)]
        or ids
        or list(filter(None, [table.columns.get("name")]))
    )
    if len(table.cells[ids].T.drop_duplicates()) != 1:
        problem = f"each of {listed(map(repr, ids))} could be" if ids else "no column is named as"
        raise table.refusal(f"{problem} the zone's id", "Name it with --columns zone=NAME.")
    return ids[0]


def _faults(rows: pd.DataFrame, headers: Mapping[str, str], file: str) -> list[Fault]:
    ids = rows[headers["zone"]]
    faults = faults_at(ids[ids.duplicated()], "the zone {!r} is there twice", "Keep one.", file)
    for column in (LAT, LON):
        degrees = rows[headers[column.name]]
        faults += faults_at(degrees[degrees.isna()], "the cell is blank", "Fill it in.", file)
        faults += faults_at(
            degrees[degrees.abs() > column.maximum].head(1), "{} is not in degrees", IN_DEGREES, file
        )
    return faults
