"""The one reader and writer of declared tables."""

from pathlib import Path

import pandas as pd

from transitplan.formats.tabular.columns import FORMULA_START, convert
from transitplan.formats.tabular.grid_file import read_grid
from transitplan.formats.tabular.header import header_names, named_cells
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.tables.declaration import Column, Table


def read_table(
    path: Path, table: Table, sheet: str | None = None, notes: list[str] | None = None
) -> pd.DataFrame:
    """From a text, workbook or Parquet file, indexed by row number. Assumptions are added to `notes`."""
    notes = [] if notes is None else notes
    names = header_names(table)
    grid = read_grid(path, names, notes, sheet)
    return convert(named_cells(grid, table, names, notes), table, grid, notes)


def write_csv(frame: pd.DataFrame, table: Table, path: Path) -> None:
    """The declared columns that the frame has, in a form that Excel opens and we read back unchanged."""
    cells = {
        column.name: _cells(frame[column.name], column) for column in table.columns if column.name in frame
    }
    pd.DataFrame(cells).to_csv(path, index=False, encoding="utf-8-sig", lineterminator="\n")


def _cells(values: pd.Series, column: Column) -> pd.Series:
    if column.type == "clock":
        return values.map({minutes: format_clock(minutes) for minutes in values.dropna().unique()})
    text = values.astype("str")
    if column.type == "text":
        return text.mask(text.str.match(FORMULA_START), "'" + text)
    return text.str.lower().str.removesuffix(".0")
