"""Any file of rows and columns as a grid. Its content tells its kind, since endings are often wrong."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pyarrow as pa
from pyarrow import parquet

from transitplan.formats.tabular.grid import Grid, refuse_oversized, tidy
from transitplan.formats.tabular.grid_csv import csv_grid
from transitplan.formats.tabular.grid_workbook import visible_sheets, workbook_grid
from transitplan.formats.tabular.text_file import decode, read_bytes
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings.section import format_clock

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet")
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
PARQUET_MARK = b"PAR1"


def read_grid(path: Path, headers: Collection[str], notes: list[str], sheet: str | None = None) -> Grid:
    raw, file = read_bytes(path), str(path)
    if not raw.startswith((*WORKBOOK_MARKS, PARQUET_MARK)):
        return csv_grid(decode(raw, file, notes), file, headers)
    with _unpacking(file):
        if raw.startswith(PARQUET_MARK):
            return _parquet_grid(raw, file)
        return workbook_grid(raw, file, sheet, headers, notes)


def sheet_names(path: Path) -> list[str]:
    """Of a workbook; other files have none."""
    raw, file = read_bytes(path), str(path)
    with _unpacking(file):
        return visible_sheets(raw, file) if raw.startswith(WORKBOOK_MARKS) else []


@contextmanager
def _unpacking(file: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        # Four libraries unpack these files, and each has its own errors for a damaged one.
        problem = f"the file cannot be opened ({str(error)[:100]})"
        raise InputError(Fault(problem, "Save it again, without a password, or as CSV.", file)) from None


def _parquet_grid(raw: bytes, file: str) -> Grid:
    """The column names are row 1, as in the same table saved as CSV."""
    source = parquet.ParquetFile(pa.py_buffer(raw))
    refuse_oversized(source.metadata.num_rows, source.metadata.num_columns, file)
    table = source.read()
    columns = [
        pa.chunked_array([[name], *_texts(values).chunks], pa.string()).to_pandas()
        for name, values in zip(table.column_names, table.columns, strict=True)
        if not pa.types.is_nested(values.type) and "binary" not in str(values.type)
    ]
    return Grid(
        tidy(pd.DataFrame(dict(enumerate(columns))).set_axis(range(1, len(table) + 2))),
        file,
        points_are_decimal=True,
    )


def _texts(values: pa.ChunkedArray) -> pa.ChunkedArray:
    if pa.types.is_duration(values.type):
        minutes = values.to_pandas().dt.total_seconds() / 60
        return pa.chunked_array(
            [pa.array(minutes.map(format_clock, na_action="ignore"), pa.string(), from_pandas=True)]
        )
    return values.cast(pa.string())
