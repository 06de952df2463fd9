"""Cells of text as the values that their columns are declared to hold."""

import pandas as pd

from transitplan.formats.faults import collecting, faults_at, refuse
from transitplan.formats.tabular.clocks import clocks
from transitplan.formats.tabular.grid import Grid
from transitplan.formats.tabular.numerals import numbers
from transitplan.schemas.errors import Fault
from transitplan.schemas.tables.declaration import Column, Table

# Excel writes a flag in its own language.
TRUE = "true yes y 1 x t wahr vrai verdadero verdadeiro vero waar ja oui si sí sim"
FALSE = "false no n 0 f falsch faux falso onwaar nein nee non não"
FLAGS = dict.fromkeys(TRUE.split(), True) | dict.fromkeys(FALSE.split(), False)
FORMULA_START = r"'*[=+\-@]"
UNREADABLE = {
    "number": ("{!r} is not a number", "Write a number without a unit, such as 12.5"),
    "integer": ("{!r} is not a whole number", "Write one such as 12"),
    "clock": ("{!r} is not a time of day", "Write it as HH:MM, such as 07:05"),
    "flag": ("{!r} is neither true nor false", "Write true or false"),
}


def convert(cells: pd.DataFrame, table: Table, grid: Grid, notes: list[str]) -> pd.DataFrame:
    """The table, from cells under its column names. Whether the values make sense is checked later."""
    columns = [column for column in table.columns if column.name in cells]
    numerals = [cells[column.name] for column in columns if column.type in ("number", "integer")]
    values = {}
    faults: list[Fault] = []
    for column in columns:
        with collecting(faults):
            values[column.name] = _values(cells[column.name], column, numerals, grid, notes)
            faults += _faults(cells[column.name], values[column.name], column, grid.file)
    refuse(faults)
    return table.frame(values)


def _values(
    text: pd.Series, column: Column, numerals: list[pd.Series], grid: Grid, notes: list[str]
) -> pd.Series:
    if column.type == "text":
        text = text.mask(text.str.match("'" + FORMULA_START), text.str[1:])
        return text.str.lower() if column.choices or column.name == "mode" else text
    if column.type == "flag":
        return text.str.lower().str.replace(r"^([01])[.,]0+$", r"\1", regex=True).map(FLAGS)
    if column.type == "clock":
        return clocks(text)
    values = numbers(text, column, numerals, grid, notes)
    return (
        values.where((values.round() == values) & (values.abs() < 2**53))
        if column.type == "integer"
        else values
    )


def _faults(text: pd.Series, values: pd.Series, column: Column, file: str) -> list[Fault]:
    faults = faults_at(text[text.isna()], "the cell is blank", "Fill it in.", file) if column.required else []
    if column.type != "text":
        problem, remedy = UNREADABLE[column.type]
        remedy += "." if column.required else ", or leave the cell blank."
        faults += faults_at(text[text.notna() & values.isna()], problem, remedy, file)
    return faults
