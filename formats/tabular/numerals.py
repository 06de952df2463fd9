"""Numbers as people write them: with a decimal point or comma, and with or without thousands separators."""

import unicodedata

import pandas as pd
import pyarrow as pa

from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.grid import Grid
from transitplan.schemas.tables.declaration import Column

OTHER = {".": ",", ",": "."}
SMALL_UNITS = ("minutes", "km", "time", "trips_per_hour")
TWO_READINGS = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"


def _pattern(mark: str) -> str:
    group = f"[{OTHER[mark]} ']"
    # Groups of two are the Indian way: 1,23,456.
    whole = rf"(?:\d+|[1-9]\d{{0,2}}(?:{group}\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}})"
    return rf"[+-]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][+-]?\d+)?"


def numbers(
    text: pd.Series, column: Column, cells: list[pd.Series], grid: Grid, notes: list[str]
) -> pd.Series:
    """NaN where unreadable. `cells` are all the table's columns of numbers, which show its decimal mark."""
    if _point_is_usual(grid) and not any(other.str.contains(",", regex=False).any() for other in cells):
        try:
            return _floats(text)
        except pa.ArrowInvalid:
            pass
    text = _ascii(text)
    point, comma = _reading(text, "."), _reading(text, ",")
    unclear = text.str.fullmatch(TWO_READINGS) & ~(
        text.str.contains(".", regex=False) & grid.points_are_decimal
    )
    if unclear.any():
        mark = _shown_mark([text]) or _mark_by_size(text, unclear, column) or _shown_mark(cells)
        mark = mark or _usual_mark(text[unclear], text, grid, notes)
        point = point.mask(unclear & (mark == ","))
    return point.fillna(comma)


def _point_is_usual(grid: Grid) -> bool:
    return grid.points_are_decimal or grid.separator == ","


def _floats(text: pd.Series) -> pd.Series:
    return pd.Series(pa.array(text).cast(pa.float64()).to_numpy(zero_copy_only=False), text.index)


def _ascii(text: pd.Series) -> pd.Series:
    if text.dropna().str.isascii().all():
        return text
    signs = str.maketrans("\u2212\u2013\u2019", "--'")
    return text.map(lambda cell: unicodedata.normalize("NFKC", cell).translate(signs), na_action="ignore")


def _reading(text: pd.Series, mark: str) -> pd.Series:
    digits = text.where(text.str.fullmatch(_pattern(mark))).str.replace(f"[{OTHER[mark]} ']", "", regex=True)
    return _floats(digits.str.replace(",", ".").where(digits.str.count(r"[.,]") < 2))


def _shown_mark(columns: list[pd.Series]) -> str | None:
    """The decimal mark, if some numbers can be read only with it and none only with the other."""
    shown = set()
    for text in columns:
        point, comma = (text.str.fullmatch(_pattern(mark)) for mark in ".,")
        shown |= {mark for mark, only in ((".", point & ~comma), (",", comma & ~point)) if only.any()}
    return shown.pop() if len(shown) == 1 else None


def _mark_by_size(text: pd.Series, unclear: pd.Series, column: Column) -> str | None:
    if len(signs := set(text[unclear].str[-4])) > 1:
        return None
    sign = signs.pop()
    if column.type == "integer":
        return OTHER[sign]
    is_small = column.name.endswith(SMALL_UNITS) or (column.maximum is not None and column.maximum < 1000)
    writes_thousands_plainly = sign == "." and text.str.match(r"[+-]?\d{4}").any()
    return sign if is_small or writes_thousands_plainly else None


def _usual_mark(unclear: pd.Series, text: pd.Series, grid: Grid, notes: list[str]) -> str:
    """The mark that goes with the file's separator, unless the numbers speak against it."""
    signs = set(unclear.str[-4])
    if _point_is_usual(grid) and signs == {"."}:
        return "."
    beside_whole_numbers = text.str.fullmatch(r"\d+").any()
    mark = {",": "." if beside_whole_numbers else None, ";": ","}.get(grid.separator or ",")
    if mark is None or signs != {","}:
        remedy = "Save the column without thousands separators, and with more or fewer than three decimals."
        refuse(faults_at(unclear, "{!r} may have decimals or a thousands separator", remedy, grid.file))
    example = _reading(unclear, str(mark)).iloc[0]
    notes.append(f"{grid.file}, column {text.name}: {unclear.iloc[0]} is read as {example:g}.")
    return str(mark)
