"""A matrix in an Open Matrix file."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from transitplan.formats import limits
from transitplan.formats.demand.matching import Matcher
from transitplan.formats.demand.omx_lookups import Lookup, label_axes
from transitplan.formats.demand.orientation import Clue
from transitplan.formats.demand.source import Reading
from transitplan.formats.tabular.grid_workbook import named_part
from transitplan.formats.tabular.text_file import decode
from transitplan.schemas.errors import Fault, InputError

HDF5_MARK = b"\x89HDF"
EMPTY_MARKERS = ("na", "_fillvalue", "missing_value", "nodata")
AXES = dict.fromkeys(["0", "row", "rows"], 0) | dict.fromkeys(["1", "col", "cols", "column", "columns"], 1)


def is_omx(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(len(HDF5_MARK)) == HDF5_MARK
    except OSError:
        return False


def read_omx(matcher: Matcher, reading: Reading) -> tuple[pd.DataFrame, list[Clue]]:
    """The counts by label, and what the lookups' names say that the rows are."""
    import h5py

    path, file, notes = reading.source.path, str(reading.source.path), reading.notes
    limits.refuse_above(limits.FILE_MB, path.stat().st_size / limits.MB, "MB", file)
    try:
        with h5py.File(path, "r") as content:
            matrix = _matrix(_arrays(content, "data"), reading.source.sheet, file)
            lookups = [
                Lookup(name, _texts(item[()], file, notes), _axis(item, file, notes))
                for name, item in _arrays(content, "lookup").items()
                if item.size in matrix.shape and item.size in item.shape
            ]
            rows, columns, clues = label_axes(lookups, matrix.shape, matcher, reading)
            counts = pd.DataFrame(_counts(matrix, content, file, notes), rows, columns)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(Fault(f"the file cannot be read ({error})", "Export it again.", file)) from None
    for row, column in np.argwhere(~((counts >= 0) & (counts < np.inf)))[:1]:
        problem = f"{rows[row]} to {columns[column]} has {counts.iloc[row, column]} passengers"
        remedy = "Write 0 or more, or name the value for empty cells in the matrix's attribute NA."
        raise InputError(Fault(problem, remedy, file))
    return counts, clues


def _arrays(content: Any, group: str) -> dict[str, Any]:
    """HDF5 can point into other files, which are not the user's demand."""
    import h5py

    def members(parent: Any) -> dict[str, Any]:
        names = parent if isinstance(parent, h5py.Group) else ()
        return {
            name: parent[name] for name in names if isinstance(parent.get(name, getlink=True), h5py.HardLink)
        }

    arrays = {
        name: item
        for name, item in members(members(content).get(group)).items()
        if isinstance(item, h5py.Dataset)
    }
    return {name: item for name, item in arrays.items() if not item.external and not item.is_virtual}


def _matrix(matrices: dict[str, Any], name: str | None, file: str) -> Any:
    matrices = {title: matrix for title, matrix in matrices.items() if matrix.ndim == 2}
    if name is None and len(matrices) != 1:
        remedy = f"Choose one with --sheet: {', '.join(matrices)}." if matrices else "Export it as OMX."
        raise InputError(Fault(f"the file has {len(matrices)} matrices", remedy, file))
    matrix = matrices[named_part(list(matrices), name, file) if name else min(matrices)]
    limits.refuse_above(limits.CELLS, matrix.size, "cells", file)
    return matrix


def _counts(matrix: Any, content: Any, file: str, notes: list[str]) -> np.ndarray:
    values = matrix[()]
    is_empty = np.isnan(values)
    markers = [_attribute(item, name, file, notes) for item in (matrix, content) for name in EMPTY_MARKERS]
    marker = pd.to_numeric(next(filter(None, markers), "nan"), errors="coerce")
    # A marker may have been saved with more digits than the cells.
    is_empty |= values == (values.dtype.type(marker) if values.dtype.kind == "f" else marker)
    if is_empty.any():
        notes.append(f"{file}: the cells marked as empty ({is_empty.sum():,}) have no passengers.")
    return np.where(is_empty, 0.0, values.astype(float))


def _axis(lookup: Any, file: str, notes: list[str]) -> int | None:
    dimension = _attribute(lookup, "dim", file, notes)
    if dimension and dimension.lower() not in AXES:
        remedy = "Write 0 for the rows or 1 for the columns."
        raise InputError(Fault(f"{lookup.name} has the attribute DIM = {dimension}", remedy, file))
    return AXES.get((dimension or "").lower())


def _attribute(item: Any, name: str, file: str, notes: list[str]) -> str | None:
    """In any letter case, and whether it is one value or a list of one, as R writes it."""
    values = (item.attrs[key] for key in item.attrs if key.lower() == name)
    return next(
        (text for value in values if np.size(value) == 1 for text in _texts(value, file, notes)), None
    )


def _texts(values: Any, file: str, notes: list[str]) -> list[str]:
    return [
        decode(value, file, notes).strip()
        if isinstance(value, bytes)
        else str(value).strip().removesuffix(".0")
        for value in np.ravel(values).tolist()
    ]
