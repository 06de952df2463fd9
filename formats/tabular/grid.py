"""A sheet of cells as the user sees it, before anything is known about its header."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Any

import pandas as pd

from transitplan.formats import limits

HEADER_ROWS = 50
TOTAL = r"(?i)(?:(?:grand|sub) ?)?(?:total[es]*|totaal|sum|summe|suma|gesamt|all)\W*"


@dataclass(frozen=True)
class Grid:
    """Trimmed text, missing where blank. Rows have their numbers in the file; empty ones are left out."""

    cells: pd.DataFrame
    file: str
    separator: str | None = None  # None in a workbook or Parquet file
    points_are_decimal: bool = False  # where a program, not a person, wrote every 1.234
    widths: pd.Series | None = None  # fields in each row, where rows differ

    def moved_down(self, rows: int) -> "Grid":
        widths = None if self.widths is None else self.widths.set_axis(self.widths.index + rows)
        return replace(self, cells=self.cells.set_axis(self.cells.index + rows), widths=widths)


def tidy(cells: pd.DataFrame) -> pd.DataFrame:
    trimmed = {name: text.astype("str").str.strip() for name, text in cells.items()}
    return pd.DataFrame({name: text.mask(text == "") for name, text in trimmed.items()}).dropna(how="all")


def cells_of(rows: list[list[Any]], file: str) -> pd.DataFrame:
    refuse_oversized(len(rows), max(map(len, rows), default=0), file)
    columns = dict(enumerate(zip_longest(*rows)))
    return pd.DataFrame(columns, index=range(1, len(rows) + 1), dtype="str")


def refuse_oversized(rows: int, columns: int, file: str) -> None:
    limits.refuse_above(limits.ROWS, rows, "rows", file)
    limits.refuse_above(limits.CELLS, rows * columns, "cells", file)


def most_headers(rows: Iterable[Iterable[object]], headers: Collection[str]) -> int:
    return max((sum(header_key(cell) in headers for cell in row) for row in rows), default=0)


def header_key(header: object) -> str:
    """What `Stop ID`, `stop_id` and `StopId` have in common."""
    return re.sub(r"[\W_]", "", header.casefold()) if isinstance(header, str) else ""
