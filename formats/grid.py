"""A sheet of cells as the user sees it, before anything is known about its header."""

import re
from dataclasses import dataclass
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
    widths: pd.Series | None = None  # fields in each row, where rows differ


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


def header_key(header: object) -> str:
    """What `Stop ID`, `stop_id` and `StopId` have in common."""
    return re.sub(r"[\W_]", "", header.casefold()) if isinstance(header, str) else ""
