"""The one reader and writer of declared tables."""

import io
from pathlib import Path

import pandas as pd

from transitplan.formats.text_file import read_text
from transitplan.schemas.settings.section import parse_clock
from transitplan.schemas.table import Table

SUFFIXES = (".csv",)


def read_table(
    path: Path, table: Table, sheet: str | None = None, notes: list[str] | None = None
) -> pd.DataFrame:
    cells = pd.read_csv(io.StringIO(read_text(path, [])), dtype=str, keep_default_na=False, na_values=[""])
    return convert(cells.set_axis(cells.index + 2), table, str(path))


def convert(cells: pd.DataFrame, table: Table, file: str) -> pd.DataFrame:
    values = {}
    for column in (column for column in table.columns if column.name in cells):
        text = cells[column.name]
        if column.type == "clock":
            values[column.name] = text.map(parse_clock, na_action="ignore")
        elif column.type == "flag":
            values[column.name] = text.str.lower().isin(["true", "1"])
        else:
            values[column.name] = text.astype(float) if column.numeric else text
    return table.frame(values)
