"""Where a matrix lies in its sheet, among titles, totals and other tables."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from transitplan.formats.demand import words
from transitplan.formats.demand.words import says, says_only
from transitplan.formats.tabular.grid import HEADER_ROWS, TOTAL, Grid

LABEL_COLUMNS = 3
OF_A_TOTAL = words.TOTAL | words.ENTRY | words.EXIT | words.BOARDING | words.ALIGHTING
OF_A_TOTAL |= words.ORIGIN | words.DESTINATION


def find_corner(grid: Grid, is_stop: Callable[[str], bool]) -> tuple[int, int] | None:
    """The row and column of the labels: those that hold most stops, or most of each other's labels."""
    found = {}
    for column in grid.cells.columns[grid.cells.notna().any()][:LABEL_COLUMNS]:
        labels = grid.cells[column].dropna()
        last_row = dict(zip(labels, labels.index, strict=True))
        stops = {label for label in last_row if is_stop(label)}
        for row, cells in grid.cells.head(HEADER_ROWS).loc[:, column + 1 :].iterrows():
            top = set(_before_gap(cells))
            side = {label for label, at in last_row.items() if at > row}
            across, down = (
                len({label for label in top if label in side or is_stop(label)}),
                len(side & (top | stops)),
            )
            # Without labels, counts can look like numbered stops. A long table has only one stop beside each.
            is_number = re.fullmatch(r"[\d.,]+", labels.get(row, ""))
            is_count = is_number and (row > labels.index[0] or list(cells.dropna()) != list(labels.iloc[1:]))
            if down and across > 1 and 2 * across >= len(top) and not is_count:
                found[row, column] = across + down
    return max(found, key=found.__getitem__, default=None)


def _before_gap(cells: pd.Series) -> pd.Series:
    """The row's labels, without those of a table that stands beside the matrix."""
    labels = cells.dropna()
    steps = np.diff(labels.index, prepend=labels.index[:1])
    return labels[np.cumsum((steps > 1) & (np.arange(len(labels)) > 2)) == 0]


def own_labels(labels: pd.Series, known: pd.Series, opposite: pd.Series, is_empty: pd.Series) -> pd.Series:
    """Those of one axis that belong to the matrix: after its last stop, a gap or a total ends it."""
    is_stop = known | (labels.isin(opposite.dropna()) & ~labels.map(is_called_total))
    if not is_stop.any():
        return labels
    last = labels.index[is_stop][-1]
    for place in labels.index[labels.index > last]:
        if place > last + 1 or is_empty[place]:
            break
        last = place
        if is_called_total(labels[place]):
            break
    return labels.loc[:last]


def is_called_total(label: object) -> bool:
    """`Total`, `Exits` or `All boardings`."""
    if not isinstance(label, str):
        return False
    is_named = says(label, OF_A_TOTAL) and says_only(label, OF_A_TOTAL | words.COUNT | {"row", "column"})
    return bool(re.fullmatch(TOTAL, label)) or (is_named and len(label) > 2)
