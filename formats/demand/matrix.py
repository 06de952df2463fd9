"""Demand as a matrix, with stops along its top and down its side."""

import numpy as np
import pandas as pd

from transitplan.formats.demand.matrix_frame import is_called_total, own_labels
from transitplan.formats.demand.orientation import COLUMNS, ROWS, Clue, Weight, clues_in, doubts_in
from transitplan.formats.demand.rows.read import ZERO
from transitplan.formats.demand.source import Reading
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.grid import Grid
from transitplan.formats.tabular.numerals import numbers
from transitplan.schemas.errors import Fault
from transitplan.schemas.tables.declaration import Column

COUNT = Column("passengers", "number", "")


def read_matrix(grid: Grid, corner: tuple[int, int], reading: Reading) -> tuple[pd.DataFrame, list[Clue]]:
    """The counts by label, without totals; and what the labels around them say that the rows are."""
    row, column = corner
    top, side = grid.cells.loc[row, column + 1 :].astype("str"), grid.cells.loc[row + 1 :, column]
    known_top, known_side = (
        labels.map(reading.is_place, na_action="ignore").fillna(False).astype(bool) for labels in (top, side)
    )
    around = grid.cells.loc[side.index, top.index]
    has_digits = around.apply(lambda text: text.str.contains(r"\d"))
    is_empty = top.isna() & around[known_side if known_side.any() else side.notna()].isna().all()
    columns = own_labels(top, known_top, side, is_empty).index
    rows = own_labels(side, known_side, top, side.isna() & around[columns].isna().all(axis=1)).index
    inside = has_digits.loc[rows, columns]
    if has_digits.sum(axis=None) > inside.sum(axis=None):
        reading.notes.append(f"{grid.file}: the figures beside or below the matrix are not read.")
    is_row, is_column = inside.any(axis=1) | known_side[rows], inside.any() | known_top[columns]
    counts = _counts(around.loc[rows[is_row], columns[is_column]], top, side, grid, reading.notes)
    counts, total_rows = _without_totals(counts, side, known_side, "row", grid.file, reading.notes)
    counts, total_columns = _without_totals(counts.T, top, known_top, "column", grid.file, reading.notes)
    top, side = top[counts.index], side[counts.columns]
    refuse(_label_faults(top, side, grid.file))
    clues = _clues(grid, corner, top, side, reading)
    clues += clues_in(total_columns, ROWS, Weight.HINT) + clues_in(total_rows, COLUMNS, Weight.HINT)
    return pd.DataFrame(counts.T.to_numpy(), side.to_numpy(), top.to_numpy()), clues


def pairs(matrix: pd.DataFrame, rows_are_destinations: bool) -> pd.DataFrame:
    by_origin = matrix.T if rows_are_destinations else matrix
    counts = by_origin.to_numpy()
    rows, columns = np.nonzero(counts)
    ends = {"origin": by_origin.index[rows], "destination": by_origin.columns[columns]}
    return pd.DataFrame(ends | {"passengers": counts[rows, columns]})


def _clues(
    grid: Grid, corner: tuple[int, int], top: pd.Series, side: pd.Series, reading: Reading
) -> list[Clue]:
    def texts(cells: pd.DataFrame) -> list[str]:
        return [
            cell for cell in cells.to_numpy().ravel() if isinstance(cell, str) and not reading.is_place(cell)
        ]

    (row, column), cells, first, last = corner, grid.cells, side.index[0], side.index[-1]
    # Of the labels above the rows, the nearest is theirs. pandas writes that of the columns above it.
    in_corner = clues_in(texts(cells.loc[: first - 1, :column])[::-1], ROWS)
    stated = clues_in(texts(cells.loc[: first - 1]) + texts(cells.loc[last + 1 :, : column + 1]), None)
    above = clues_in(texts(cells.loc[: row - 1, column + 1 : top.index[-1]]), COLUMNS)
    beside = clues_in(texts(cells.loc[first:last, : column - 1]), ROWS)
    doubts = doubts_in(texts(cells.loc[: row - 1, column + 1 : top.index[-1]]), COLUMNS)
    doubts += doubts_in(texts(cells.loc[row:last, :column]), ROWS)
    return beside + in_corner[:1] + above + stated + doubts


def _counts(
    cells: pd.DataFrame, top: pd.Series, side: pd.Series, grid: Grid, notes: list[str]
) -> pd.DataFrame:
    text = cells.melt(ignore_index=False)["value"].astype("str").rename("passengers")
    on_diagonal = (top[cells.columns].to_numpy(object)[:, None] == side[cells.index].to_numpy(object)).ravel()
    if not on_diagonal.any() and cells.shape[0] == cells.shape[1]:
        on_diagonal = np.eye(len(cells), dtype=bool).ravel()  # ids along one side, names along the other
    is_crossed_out = on_diagonal & ~text.str.contains(r"\d")
    text = text.mask(text.isna() | text.str.fullmatch(ZERO) | is_crossed_out, "0")
    values = numbers(text, COUNT, [text], grid, notes).to_numpy()
    counts = pd.DataFrame(values.reshape(cells.shape, order="F"), cells.index, cells.columns)
    wrong = ~((counts >= 0) & (counts < np.inf))
    problem, remedy = "{!r} is not a number of passengers", "Write 0 or more."
    for column in wrong.columns[wrong.any()][:1]:
        name = top.fillna(str(column + 1))[column]
        refuse(faults_at(cells.loc[wrong[column], column].rename(name), problem, remedy, grid.file))
    return counts


def _without_totals(
    counts: pd.DataFrame, labels: pd.Series, known: pd.Series, what: str, file: str, notes: list[str]
) -> tuple[pd.DataFrame, list[str]]:
    """A row that is no stop is a total if it is called so, or is the sum of the others."""
    sums = counts.sum(axis=1)
    adds_up = np.isclose(2 * sums, sums.sum(), rtol=0.005) & (sums > 0) & (len(counts) > 2)
    adds_up &= np.isclose(2 * counts, counts.sum(), rtol=0.02, atol=len(counts) ** 0.5).all(axis=1)
    labels = labels[counts.index].fillna("")
    is_total = ~known[counts.index] & (labels.map(is_called_total).astype(bool) | adds_up)
    notes += [f"{file}: the {what} {label!r} is a total and is not read." for label in labels[is_total]]
    return counts[~is_total], list(labels[is_total])


def _label_faults(top: pd.Series, side: pd.Series, file: str) -> list[Fault]:
    side = side.rename(str(int(side.name) + 1))
    faults = faults_at(side[side.isna()], "the row has passengers but no stop", "Name its stop.", file)
    remedy = "Name its stop. The header needs a cell above the rows' labels too."
    faults += [
        Fault("the column has no stop", remedy, file, top.name, str(at + 1)) for at in top.index[top.isna()]
    ]
    remedy = "Keep one matrix in the sheet."
    faults += [
        Fault(f"{label!r} has a second column", remedy, file, top.name, str(at + 1))
        for at, label in top[top.duplicated() & top.notna()].head(1).items()
    ]
    return faults + faults_at(side[side.duplicated() & side.notna()], "{!r} has a second row", remedy, file)
