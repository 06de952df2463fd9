"""Demand as a matrix, with stops along its top and down its side."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from transitplan.formats.demand.axes import journey_end, rows_end
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.grid import HEADER_ROWS, TOTAL, Grid
from transitplan.formats.tabular.numerals import numbers
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.tables.declaration import Column

LABEL_COLUMNS = 3
COUNT = Column("passengers", "number", "")
# A spreadsheet's accounting format shows 0 as a dash.
ZERO = r"[-\u2013\u2014]"
FORMS = (
    "Give a header with origin, destination and passengers, or a matrix with the stops' ids or names "
    "along its top and down its side."
)


def read_matrix(
    grid: Grid, is_stop: Callable[[str], bool], notes: list[str]
) -> tuple[pd.DataFrame, str | None]:
    """The counts by label, without totals; and the label, if any, that says what the rows are."""
    row, column = _corner(grid, is_stop)
    top, side = grid.cells.loc[row, column + 1 :], grid.cells.loc[row + 1 :, column]
    cells = grid.cells.loc[side.index, top.index]
    has_digits = cells.apply(lambda text: text.str.contains(r"\d"))
    known_top, known_side = (
        labels.map(is_stop, na_action="ignore").fillna(False).astype(bool) for labels in (top, side)
    )
    cells = cells.loc[has_digits.any(axis=1) | known_side, has_digits.any() | known_top]
    counts = _counts(cells, top, grid, notes)
    counts = _without_totals(counts, side, known_side, "row", grid.file, notes)
    counts = _without_totals(counts.T, top, known_top, "column", grid.file, notes).T
    top, side = top[counts.columns], side[counts.index]
    refuse(_label_faults(top, side, grid.file))
    axis = next((label for label in grid.cells.loc[:row, column].dropna()[::-1] if rows_end(label)), None)
    return pd.DataFrame(counts.to_numpy(), side.to_numpy(), top.to_numpy()), axis


def pairs(matrix: pd.DataFrame, rows_are_destinations: bool) -> pd.DataFrame:
    by_origin = matrix.T if rows_are_destinations else matrix
    counts = by_origin.to_numpy()
    rows, columns = np.nonzero(counts)
    ends = {"origin": by_origin.index[rows], "destination": by_origin.columns[columns]}
    return pd.DataFrame(ends | {"passengers": counts[rows, columns]})


def _corner(grid: Grid, is_stop: Callable[[str], bool]) -> tuple[int, int]:
    """The row and column of the labels: those that hold most stops, or most of each other's labels."""
    found = {}
    for column in grid.cells.columns[:LABEL_COLUMNS]:
        labels = grid.cells[column].dropna()
        last_row = dict(zip(labels, labels.index, strict=True))
        stops = {label for label in last_row if is_stop(label)}
        for row, cells in grid.cells.head(HEADER_ROWS).loc[:, column + 1 :].iterrows():
            top = set(cells.dropna())
            side = {label for label, at in last_row.items() if at > row}
            across, down = (
                len({label for label in top if label in side or is_stop(label)}),
                len(side & (top | stops)),
            )
            # Without labels, counts can look like numbered stops. A long table has only one stop beside each.
            is_count = re.fullmatch(r"[\d.,]+", labels.get(row, "")) and not top <= side
            if down and across > 1 and 2 * across >= len(top) and not is_count:
                found[row, column] = across + down
    if not found:
        raise InputError(Fault("this is neither a table of pairs nor a matrix", FORMS, grid.file))
    return max(found, key=found.__getitem__)


def _counts(cells: pd.DataFrame, top: pd.Series, grid: Grid, notes: list[str]) -> pd.DataFrame:
    text = cells.melt(ignore_index=False)["value"].astype("str").reset_index(drop=True).rename("passengers")
    text = text.mask(text.isna() | text.str.fullmatch(ZERO), "0").set_axis(
        np.tile(cells.index, cells.shape[1])
    )
    values = numbers(text, COUNT, [text], grid, notes).to_numpy()
    counts = pd.DataFrame(values.reshape(cells.shape, order="F"), cells.index, cells.columns)
    wrong = ~((counts >= 0) & (counts < np.inf))
    problem, remedy = "{!r} is not a number of passengers", "Write 0 or more."
    for column in wrong.columns[wrong.any()][:1]:
        refuse(faults_at(cells.loc[wrong[column], column].rename(top[column]), problem, remedy, grid.file))
    return counts


def _without_totals(
    counts: pd.DataFrame, labels: pd.Series, known: pd.Series, what: str, file: str, notes: list[str]
) -> pd.DataFrame:
    """A row that is no stop is a total if it is called so, or is the sum of the others."""
    sums = counts.sum(axis=1)
    adds_up = np.isclose(2 * sums, sums.sum(), rtol=0.005) & (sums > 0) & (len(counts) > 2)
    adds_up &= np.isclose(2 * counts, counts.sum(), rtol=0.02, atol=len(counts) ** 0.5).all(axis=1)
    labels = labels[counts.index].fillna("")
    called_so = labels.map(
        lambda label: bool(re.fullmatch(TOTAL, label) or (len(label) > 4 and journey_end(label)))
    )
    is_total = ~known[counts.index] & (called_so | adds_up)
    notes += [f"{file}: the {what} {label!r} is a total and is not read." for label in labels[is_total]]
    return counts[~is_total]


def _label_faults(top: pd.Series, side: pd.Series, file: str) -> list[Fault]:
    side = side.rename(str(int(side.name) + 1))
    faults = faults_at(side[side.isna()], "the row has passengers but no stop", "Name its stop.", file)
    remedy = "Name its stop. The header needs a cell above the rows' labels too."
    faults += [
        Fault("the column has no stop", remedy, file, top.name, str(at + 1)) for at in top.index[top.isna()]
    ]
    repeated = side[side.duplicated() & side.notna()]
    return faults + faults_at(repeated, "{!r} has a second row", "Keep one matrix in the sheet.", file)
