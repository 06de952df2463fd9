"""A feed's files, in a folder or a zip. Nothing is unpacked to disk."""

import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import IO

import pandas as pd

from transitplan.formats import limits
from transitplan.formats.tabular.columns import convert
from transitplan.formats.tabular.grid import Grid
from transitplan.formats.tabular.grid_csv import csv_grid
from transitplan.formats.tabular.header import header_names, named_cells
from transitplan.formats.tabular.text_file import decode, unicode_form
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.tables.declaration import Table

BLOCK_BYTES = 32 * limits.MB
UNREADABLE = (OSError, EOFError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)

Rows = Callable[[pd.DataFrame], pd.Series]


class Feed:
    def __init__(self, path: Path, notes: list[str]) -> None:
        self.path, self.notes = path, notes
        if not path.exists():
            raise InputError(Fault("there is no such feed", "Give a GTFS zip or its folder.", str(path)))
        with self._explaining():
            sizes = _sizes(path)
        self._members = _feed_members(list(sizes), path)
        unpacked = sum(sizes[member] for member in self._members.values())
        limits.refuse_above(limits.UNPACKED_MB, unpacked / limits.MB, "MB when unpacked", str(path))

    def file(self, table: Table) -> str:
        return str(self.path / self._members.get(f"{table.name}.txt", f"{table.name}.txt"))

    def read(self, table: Table, wanted: Rows | None = None, spare: Rows | None = None) -> pd.DataFrame:
        """The `wanted` rows, of which there must be some. A fault in a `spare` row is only noted."""
        if f"{table.name}.txt" not in self._members:
            raise InputError(
                Fault("the file is missing", "Every feed needs it: get it whole.", self.file(table))
            )
        if (rows := self.read_optional(table, wanted, spare)).empty:
            raise InputError(Fault("the file has no rows to use", "Get a complete feed.", self.file(table)))
        return rows

    def read_optional(
        self, table: Table, wanted: Rows | None = None, spare: Rows | None = None
    ) -> pd.DataFrame:
        """A block at a time, since most of a large feed's trips run on other days."""
        parts = []
        for grid in self._grids(table) if f"{table.name}.txt" in self._members else ():
            cells = named_cells(grid, table, header_names(table), [], every_row=True)
            parts.append(self._converted(cells[wanted(cells)] if wanted else cells, table, grid, spare))
            limits.refuse_above(limits.ROWS, sum(map(len, parts)), "rows", grid.file)
        return pd.concat(parts) if parts else table.frame()

    def _converted(self, cells: pd.DataFrame, table: Table, grid: Grid, spare: Rows | None) -> pd.DataFrame:
        try:
            return convert(cells, table, grid, self.notes)
        except InputError as error:
            if spare is None:
                raise
            fault, unused = error.faults[0], spare(cells)
        numeric = [column.name for column in table.columns if column.numeric and column.name in cells]
        cells = cells.assign(**{name: cells[name].mask(unused) for name in numeric})
        incomplete = cells[[column.name for column in table.columns if column.required]].isna().any(axis=1)
        rows = convert(cells[~(unused & incomplete)], table, grid, self.notes)
        self.notes.append(
            f"{grid.file} has faults in rows that are not used (row {fault.row}: {fault.problem})."
        )
        return rows

    def _grids(self, table: Table) -> Iterator[Grid]:
        file, header, rows_before = self.file(table), "", 0
        for block in self._blocks(self._members[f"{table.name}.txt"]):
            text = decode(block, file, self.notes)
            grid = csv_grid(header + text, file, header_names(table))
            if not grid.cells.empty:
                yield grid.moved_down(rows_before - header.count("\n"))
            header, rows_before = (
                header or text.lstrip().partition("\n")[0] + "\n",
                rows_before + text.count("\n"),
            )

    def _blocks(self, member: str) -> Iterator[bytes]:
        with self._explaining(), self._open(member) as stream:
            while block := stream.read(BLOCK_BYTES):
                can_split = unicode_form(block) == "utf-8" and b"\n" in block
                most = limits.FILE_MB * limits.MB
                block += stream.readline(most) if can_split else stream.read(most)
                limits.refuse_above(limits.FILE_MB, len(block) / limits.MB, "MB", str(self.path / member))
                yield block

    @contextmanager
    def _open(self, member: str) -> Iterator[IO[bytes]]:
        if self.path.is_dir():
            with (self.path / member).open("rb") as stream:
                yield stream
        else:
            with zipfile.ZipFile(self.path) as archive, archive.open(member) as packed:
                yield packed

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except UNREADABLE as error:
            remedy = "Give a GTFS zip without a password, or its folder; download it again if it is damaged."
            raise InputError(Fault(f"the feed cannot be read ({error})", remedy, str(self.path))) from None


def _sizes(path: Path) -> dict[str, int]:
    if path.is_dir():
        files = (file for pattern in ("*", "*/*") for file in path.glob(pattern) if file.is_file())
        return {file.relative_to(path).as_posix(): file.stat().st_size for file in files}
    if not path.is_file():
        raise OSError("it is not a file")
    with zipfile.ZipFile(path) as archive:
        return {member.filename: member.file_size for member in archive.infolist()}


def _feed_members(members: list[str], path: Path) -> dict[str, str]:
    """The feed's files by their usual names, wherever in the archive they lie."""
    places = {member: PurePosixPath(member.lower().replace("\\", "/")) for member in members}
    places = {member: place for member, place in places.items() if "__macosx" not in place.parts}
    homes = {place.parent for place in places.values() if place.name in ("stop_times.txt", "trips.txt")}
    homes = {home for home in homes if not homes.intersection(home.parents)}
    if len(homes) != 1:
        inner = sorted(map(str, homes)) or [
            member for member, place in places.items() if place.suffix == ".zip"
        ]
        problem = "there are several feeds in it" if len(inner) > 1 else "there is no stop_times.txt in it"
        remedy = (
            f"Take out and give one of: {', '.join(inner[:10])}."
            if inner
            else "Give a GTFS zip or its folder."
        )
        raise InputError(Fault(problem, remedy, str(path)))
    return {
        place.name: member
        for member, place in places.items()
        if place.parent in homes and place.suffix == ".txt"
    }
