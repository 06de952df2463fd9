"""A matrix in an Open Matrix file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from transitplan.formats import limits
from transitplan.formats.tabular.grid_workbook import named_part
from transitplan.formats.tabular.text_file import decode
from transitplan.schemas.errors import Fault, InputError

HDF5_MARK = b"\x89HDF"


def is_omx(path: Path) -> bool:
    try:
        with path.open("rb") as stream:
            return stream.read(len(HDF5_MARK)) == HDF5_MARK
    except OSError:
        return False


def read_omx(path: Path, name: str | None, is_stop: Callable[[str], bool], notes: list[str]) -> pd.DataFrame:
    """The counts, labelled by the lookups that know most of the stops."""
    import h5py

    file = str(path)
    limits.refuse_above(limits.FILE_MB, path.stat().st_size / limits.MB, "MB", file)
    try:
        with h5py.File(path, "r") as content:
            matrix = _matrix(_arrays(content, "data", 2), name, file)
            lookups = _arrays(content, "lookup", 1).values()
            rows, columns = (_labels(lookups, size, is_stop, file, notes) for size in matrix.shape)
            counts = pd.DataFrame(matrix[()].astype(float), rows, columns)
    except (OSError, ValueError, TypeError) as error:
        raise InputError(Fault(f"the file cannot be read ({error})", "Export it again.", file)) from None
    for row, column in np.argwhere(~((counts >= 0) & (counts < np.inf)))[:1]:
        problem = f"{rows[row]} to {columns[column]} has {counts.iloc[row, column]} passengers"
        raise InputError(Fault(problem, "Write 0 or more.", file))
    return counts


def _arrays(content: Any, group: str, dimensions: int) -> dict[str, Any]:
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
    return {
        name: item
        for name, item in arrays.items()
        if item.ndim == dimensions and not item.external and not item.is_virtual
    }


def _matrix(matrices: dict[str, Any], name: str | None, file: str) -> Any:
    if name is None and len(matrices) != 1:
        remedy = f"Choose one with --sheet: {', '.join(matrices)}." if matrices else "Export it as OMX."
        raise InputError(Fault(f"the file has {len(matrices)} matrices", remedy, file))
    matrix = matrices[named_part(list(matrices), name, file) if name else min(matrices)]
    limits.refuse_above(limits.CELLS, matrix.size, "cells", file)
    return matrix


def _labels(
    lookups: Any, size: int, is_stop: Callable[[str], bool], file: str, notes: list[str]
) -> list[str]:
    fitting = [
        [
            decode(label, file, notes).strip() if isinstance(label, bytes) else f"{label:.15g}"
            for label in lookup[()]
        ]
        for lookup in lookups
        if len(lookup) == size
    ]
    if not fitting:
        remedy = "Export it with a mapping of stop ids or names: rows are never matched by position."
        raise InputError(Fault("the matrix has no lookup for its rows and columns", remedy, file))
    return max(fitting, key=lambda labels: (len(set(filter(is_stop, labels))), len(set(labels))))
