"""Finding a table in a grid: its header below any title, its rows above any total."""

from collections.abc import Mapping

import pandas as pd

from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.grid import HEADER_ROWS, TOTAL, Grid, header_key
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.tables.declaration import Table


def header_names(table: Table) -> dict[str, str]:
    return {header_key(column.name): column.name for column in table.columns}


def header_row(grid: Grid, names: Mapping[str, str]) -> pd.Series:
    """The first of the top rows that names the most columns."""
    if grid.cells.empty:
        raise InputError(Fault("the file is empty", "Save the table again, with its header.", grid.file))
    top = grid.cells.head(HEADER_ROWS)
    named = [len({names.get(header_key(cell)) for cell in row} - {None}) for row in top.to_numpy()]
    return top.iloc[named.index(max(named))]


def named_cells(
    grid: Grid, table: Table, names: Mapping[str, str], notes: list[str], *, every_row: bool = False
) -> pd.DataFrame:
    """The table's cells under its column names. `names` gives the column for each header's key.

    `every_row` is for files that never have units or a total, and where SUM can only be an id.
    """
    header = header_row(grid, names)
    row = int(header.name)
    found = header.map(header_key).map(names).dropna()
    unknown = header.drop(found.index).dropna()
    refuse(_header_faults(table, found, list(unknown), grid.file, row))
    body = body_below(header, grid, notes)
    absent = [column.name for column in table.columns if column.name not in set(found)]
    notes += [
        f"{grid.file}: the column {name!r} is not read. {did_you_mean(name, absent)}".strip()
        for name in unknown
    ]
    if not every_row:
        texts = found.index[found.isin([column.name for column in table.columns if column.type == "text"])]
        body = without_units_and_total(body, texts, grid.file, notes)
    return body[found.index].set_axis(list(found), axis=1).dropna(how="all")


def body_below(header: pd.Series, grid: Grid, notes: list[str]) -> pd.DataFrame:
    body = grid.cells.loc[header.name + 1 :]
    refuse(_overlong_rows(grid, header, body))
    if header.name > grid.cells.index[0]:
        notes.append(f"{grid.file}: the header is in row {header.name}; what stands above it is not read.")
    if body[header.index[header.isna()]].notna().any(axis=None):
        notes.append(f"{grid.file}: values in a column without a name are not read.")
    return body


def _header_faults(table: Table, found: pd.Series, unknown: list[str], file: str, row: int) -> list[Fault]:
    faults = [
        Fault("the column is there twice", "Remove one.", file, row, name)
        for name in found[found.duplicated()]
    ]
    for column in table.columns:
        if column.required and column.name not in set(found):
            near = did_you_mean(column.name, unknown).replace("Did you mean", "Is it")
            present = ", ".join(name[:30] for name in [*found, *unknown][:12])
            remedy = f"{near}Name a column {column.name}; the header has: {present}."
            faults.append(Fault("the column is missing", remedy, file, row, column.name))
    return faults


def _overlong_rows(grid: Grid, header: pd.Series, body: pd.DataFrame) -> list[Fault]:
    """An unquoted separator in a name or number moves every later value into the wrong column."""
    if grid.separator is None:
        return []
    last = header.last_valid_index()
    overlong = body.loc[:, last + 1 :].notna().any(axis=1)
    if grid.widths is not None and not (longer := grid.widths[body.index] > grid.widths[header.name]).all():
        overlong |= longer & body[last].notna()
    remedy = f"Put quotation marks around a name or number that holds {grid.separator!r}, or name the column."
    return faults_at(
        body.loc[overlong, last].rename(header[last]), "the row is longer than the header", remedy, grid.file
    )


def without_units_and_total(body: pd.DataFrame, texts: pd.Index, file: str, notes: list[str]) -> pd.DataFrame:
    """Such rows name nothing in the columns of text: a stop called Total has an id or a name too."""
    if len(body) < 2:
        return body
    first, last = body.iloc[0].dropna(), body.iloc[-1].dropna()
    is_label = last.str.fullmatch(TOTAL)
    if is_label.any() and not is_label.all() and not last.index[~is_label].isin(texts).any():
        notes.append(f"{file}: row {last.name} is taken for a total and is not read.")
        body = body.iloc[:-1]
    if not first.str.contains(r"\d").any() and not first.index[first != "-"].isin(texts).any():
        notes.append(f"{file}: row {first.name} is taken for units and is not read.")
        body = body.iloc[1:]
    return body
