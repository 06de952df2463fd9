"""Delimited text as a grid."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection

import pandas as pd
import pyarrow as pa
from pyarrow import csv as arrow_csv

from transitplan.formats.tabular.grid import HEADER_ROWS, Grid, cells_of, most_headers, refuse_oversized, tidy
from transitplan.formats.tabular.quotes import with_quotes_mended
from transitplan.schemas.errors import Fault, InputError

# On a tie the first wins: commas also occur in names and numbers.
SEPARATORS = "\t;,|"
UNCLOSED = "a quotation mark is not closed", 'Close it, and write a " inside a text as "".'


def csv_grid(text: str, file: str, headers: Collection[str]) -> Grid:
    """`headers`, the keys of the column names to expect, help to tell the separator."""
    if hint := re.match(r'"?sep=(.)"?\n', text):
        text = text[hint.end() - 1 :]
    separator = hint[1] if hint and hint[1] in SEPARATORS else _separator(text, headers)
    text = with_quotes_mended(text.rstrip("\n") + "\n", separator)
    refuse_oversized(lines := text.count("\n"), text.count(separator, 0, text.index("\n")) + 1, file)
    widths = None
    if (cells := _regular_cells(text, separator)) is None:
        rows = _rows(text, separator, file)
        cells = cells_of(rows, file)
        widths = pd.Series(map(len, rows), cells.index)
    if len(cells) < lines:
        _refuse_swallowed_rows(cells, separator, file)
    return Grid(tidy(cells), file, separator, widths=widths)


def _separator(text: str, headers: Collection[str]) -> str:
    lines = [line[:10_000] for line in text[:1_000_000].split("\n") if line.strip()][:HEADER_ROWS]

    def fit(separator: str) -> tuple[int, int]:
        rows = [next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines]
        return most_headers(rows, headers), max(
            Counter(len(row) for row in rows if len(row) > 1).values(), default=0
        )

    best = max(SEPARATORS, key=fit)
    return best if fit(best)[1] else ","


def _regular_cells(text: str, separator: str) -> pd.DataFrame | None:
    """The quick way, for files whose rows are all equally long."""
    if f'{separator} "' in text:
        return None
    most_columns = text.count(separator, 0, text.index("\n")) + 1
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(text.encode()),
            arrow_csv.ReadOptions(autogenerate_column_names=True, use_threads=False),
            arrow_csv.ParseOptions(delimiter=separator, newlines_in_values=True, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types={f"f{at}": pa.string() for at in range(most_columns)}),
        )
    except pa.ArrowInvalid:
        return None
    cells = table.to_pandas()
    return cells.set_axis(range(cells.shape[1]), axis=1).set_axis(cells.index + 1)


def _rows(text: str, separator: str, file: str) -> list[list[str]]:
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise InputError(Fault(*UNCLOSED, file, len(rows) + 1)) from None
    return rows


def _refuse_swallowed_rows(cells: pd.DataFrame, separator: str, file: str) -> None:
    """A text may have line breaks, but one that holds whole rows has lost its closing quotation mark."""
    whole_row = rf"\n(?:[^\n]*{re.escape(separator)}){{{min(cells.shape[1] - 1, 100)}}}"
    for _, text in cells.items():
        swallowing = text.str.contains(whole_row) | (text.str.count(r"\n") > HEADER_ROWS / 10)
        if swallowing.any():
            raise InputError(Fault(*UNCLOSED, file, int(swallowing.idxmax())))
