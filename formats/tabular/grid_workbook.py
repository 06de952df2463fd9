"""A workbook's sheet as a grid."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Collection
from typing import Any

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from transitplan.formats import limits
from transitplan.formats.tabular.grid import (
    HEADER_ROWS,
    Grid,
    cells_of,
    header_key,
    most_headers,
    refuse_oversized,
    tidy,
)
from transitplan.formats.tabular.text_file import plain
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.settings.section import format_clock

# Calamine reads errors and uncomputed formulas as blanks, and fills memory up to the farthest cell.
ERROR_OR_FAR_CELL = re.compile(rb' t="e"|<c r="[A-Z]{2,3}\d{5}')
THOUSANDS_POINT = re.compile(r"\s*[1-9]\d{0,2}\.\d{3}\s*")
UNCOMPUTED = re.compile(rb'<c (?![^>]*t="str")[^>]*><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')


def workbook_grid(
    raw: bytes, file: str, sheet: str | None, headers: Collection[str], notes: list[str]
) -> Grid:
    """The named `sheet`, or else the first of those with the most of the `headers`."""
    xml = _sheets_xml(raw, file)
    book = CalamineWorkbook.from_filelike(io.BytesIO(raw))
    shown = _shown(book)
    uncomputed = b"</f>" in xml and bool(UNCOMPUTED.search(xml))
    needs_care = uncomputed or ERROR_OR_FAR_CELL.search(xml)

    def rows_of(name: str, most: int | None = None) -> list[list[Any]]:
        if needs_care:
            return _rows_with_errors(raw, name, most, uncomputed, file)
        return book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=most)

    if sheet is None and len(shown) > 1:
        sheet = max(shown, key=lambda name: most_headers(rows_of(name, HEADER_ROWS), headers))
        notes.append(f"{file}: of the sheets {', '.join(map(repr, shown))}, {sheet!r} was read.")
    name = named_part(book.sheet_names, sheet, file) if sheet else shown[0]
    rows = rows_of(name)
    typed = not any(
        isinstance(value, str) and THOUSANDS_POINT.fullmatch(value) for row in rows for value in row
    )
    cells = tidy(cells_of([[_text(value) for value in row] for row in rows], file))
    return Grid(cells, f"{file}, sheet {name}" if len(shown) > 1 else file, points_are_decimal=typed)


def visible_sheets(raw: bytes, file: str) -> list[str]:
    _sheets_xml(raw, file)  # refuses an oversized workbook before it is opened
    return _shown(CalamineWorkbook.from_filelike(io.BytesIO(raw)))


def _shown(book: CalamineWorkbook) -> list[str]:
    return [each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible]


def named_part(names: list[str], wanted: str, file: str) -> str:
    """One of a file's sheets or matrices."""
    if found := [name for name in names if header_key(name) == header_key(wanted)]:
        return wanted if wanted in found else found[0]
    remedy = f"{did_you_mean(wanted, names)}It has: {', '.join(names) or 'none'}."
    raise InputError(Fault(f"there is no sheet or matrix {wanted!r}", remedy, file))


def _sheets_xml(raw: bytes, file: str) -> bytes:
    if not raw.startswith(b"PK"):
        return b""
    with zipfile.ZipFile(io.BytesIO(raw)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.refuse_above(limits.FILE_MB, unpacked / limits.MB, "MB when unpacked", file)
        sheets = [name for name in archive.namelist() if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name)]
        return b"".join(map(archive.read, sheets))


def _rows_with_errors(
    raw: bytes, sheet: str, most: int | None, show_formulas: bool, file: str
) -> list[list[Any]]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):
        cells = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=not show_formulas)[sheet]
        cells.reset_dimensions()
        rows = []
        for row in cells.iter_rows(max_row=most, values_only=True):
            rows.append(list(row) if any(value is not None for value in row) else [])
            refuse_oversized(len(rows), len(rows[-1]), file)
        return rows


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, datetime.timedelta):
        return format_clock(value.total_seconds() / 60)
    return "" if value is None else plain(str(value))
