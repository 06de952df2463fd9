"""The feed again, byte for byte, but for the cells of `block_id`."""

import codecs
import re
from collections.abc import Iterator, Mapping
from itertools import count
from pathlib import PurePosixPath

import pandas as pd

from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.tabular.grid import header_key
from transitplan.formats.tabular.grid_csv import SEPARATORS
from transitplan.formats.tabular.text_file import decode, plain, unicode_form
from transitplan.schemas.errors import Fault, InputError

TRIPS_FILE = "trips.txt"
# The one file of GTFS that is no table.
LOCATIONS_FILE = "locations.geojson"

Row = tuple[list[str], str]  # the cells as they are written, and the end of the line


class WholeFeed(Feed):
    def contents(self) -> dict[str, bytes]:
        """Every file by its usual name, also those that we do not read."""
        files = {name: self._bytes(member) for name, member in self._members.items()}
        locations = PurePosixPath(self._members[TRIPS_FILE]).with_name(LOCATIONS_FILE)
        with self._explaining():
            try:
                with self._open(str(locations)) as stream:
                    return files | {LOCATIONS_FILE: stream.read()}
            except (KeyError, FileNotFoundError):
                return files

    def _bytes(self, member: str) -> bytes:
        with self._explaining(), self._open(member) as stream:
            return stream.read()


def unused_prefix(block_ids: pd.Series, wanted: str) -> str:
    """So that no trip which keeps its block ends up in one of ours."""
    prefixes = (f"{wanted}{'x' * extra}-" for extra in count())
    return next(prefix for prefix in prefixes if not block_ids.dropna().str.startswith(prefix).any())


def with_block_ids(feed: WholeFeed, block_of: Mapping[str, str]) -> dict[str, bytes]:
    """The feed's files. A trip that `block_of` lacks keeps what it has."""
    files, file = feed.contents(), feed.file(tables.TRIPS)
    raw, form = files[TRIPS_FILE], unicode_form(files[TRIPS_FILE])
    if form in ("utf-16", "utf-32"):
        form += "-le" if raw.startswith(codecs.BOM_UTF16_LE) else "-be"
    errors = "surrogateescape" if form == "utf-8" else "surrogatepass"
    text = raw.decode(form, errors)
    if not (named := re.search(r"(?im)^.*trip[ _]?id.*$", text)):
        raise InputError(Fault("the column trip_id is missing", "Add it.", file))
    separator = max(SEPARATORS, key=named[0].count)
    (header, ending), *rows = _rows(text[named.start() :], separator)
    keys = [header_key(_value(cell)) for cell in header]
    if header_key("block_id") not in keys:
        header.append("block_id")
        keys.append(header_key("block_id"))
    trip_at, block_at = keys.index(header_key("trip_id")), keys.index(header_key("block_id"))
    filled = [cells for cells, _ in rows if len(cells) > trip_at and cells[trip_at].strip()]
    written = "\n".join(_value(cells[trip_at]).replace("\n", " ") for cells in filled)
    trip_ids = decode(written.encode("utf-8", errors), file, []).split("\n")
    for cells, trip_id in zip(filled, trip_ids, strict=True):
        cells += [""] * (block_at + 1 - len(cells))
        cells[block_at] = block_of.get(trip_id, cells[block_at])
    if lost := set(block_of) - set(trip_ids):
        problem = f"the row of trip {min(lost)!r} cannot be changed on its own"
        raise InputError(Fault(problem, "Save the file again as CSV UTF-8.", file))
    lines = "".join(separator.join(cells) + end for cells, end in [(header, ending), *rows])
    return files | {TRIPS_FILE: (text[: named.start()] + lines).encode(form, errors)}


def _rows(text: str, separator: str) -> Iterator[Row]:
    bare = rf"[^{re.escape(separator)}\r\n]*"
    cells: list[str] = []
    for cell, end in re.findall(
        rf'([\ufeff ]*"(?:[^"]|"")*"{bare}|{bare})({re.escape(separator)}|\r\n?|\n|\Z)', text
    ):
        cells.append(cell)
        if end != separator:
            yield cells, end
            cells = []


def _value(cell: str) -> str:
    text = plain(cell).strip()
    return text[1:-1].replace('""', '"').strip() if text.startswith('"') and text.endswith('"') else text
