"""Rows of values between semicolons, known by their position, as LinTim and the timetable libraries have."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

import pandas as pd

from transitplan.formats.tabular.columns import convert
from transitplan.formats.tabular.grid import Grid, cells_of, tidy
from transitplan.formats.tabular.text_file import read_text
from transitplan.schemas.tables.declaration import Table


def read_rows(path: Path, table: Table, notes: list[str]) -> pd.DataFrame:
    """The table from the file's first columns, indexed by row number."""
    return parse_rows(read_text(path, notes), table, str(path), notes)


def parse_rows(text: str, table: Table, file: str, notes: list[str]) -> pd.DataFrame:
    names = [column.name for column in table.columns]
    cells = cells_of([fields[: len(names)] for fields in split_rows(text)], file)
    cells = tidy(cells.reindex(columns=range(len(names))).set_axis(names, axis=1))
    if len(cells) and not cells.iloc[0].str.contains(r"\d").any():
        notes.append(f"{file}: row {cells.index[0]} has no number and is taken for a header.")
        cells = cells.iloc[1:]
    return convert(cells, table, Grid(cells, file, points_are_decimal=True), notes)


def split_rows(text: str) -> Iterator[list[str]]:
    """Each line's fields, without comments. A spreadsheet may have saved them between tabs or commas."""
    lines = [line.partition("#")[0] for line in text.replace('"', "").split("\n")]
    separator = next((sign for sign in ";\t" if any(sign in line.strip() for line in lines)), ",")
    return (line.split(separator) for line in lines)


def write_rows(rows: pd.DataFrame, path: Path, header: Iterable[str] = ()) -> None:
    """Under a comment that names the columns. Text must not hold semicolons: see `quoted`."""
    first, *others = (_text(values) for _, values in rows.reset_index(drop=True).items())
    lines = ["# " + "; ".join(header or rows.columns), *first.str.cat(others, sep="; ")]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("\n".join(lines) + "\n", encoding="utf-8", newline="\n")


def quoted(text: str) -> str:
    """The format has no escapes, so the signs that it reserves become spaces."""
    return '"' + re.sub(r'[;#"\s]+', " ", text).strip() + '"'


def _text(values: pd.Series) -> pd.Series:
    text = values.astype("str")
    return text.str.removesuffix(".0") if pd.api.types.is_float_dtype(values) else text
