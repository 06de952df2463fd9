"""The sheet of a workbook that holds the demand."""

from collections.abc import Callable, Collection

from transitplan.formats.demand.day_types import fitting
from transitplan.formats.demand.source import Reading
from transitplan.formats.tabular.grid import Grid
from transitplan.formats.tabular.grid_file import read_grid, sheet_names
from transitplan.schemas.errors import Fault, InputError


def demand_grid(reading: Reading, headers: Collection[str], holds_demand: Callable[[Grid], bool]) -> Grid:
    """The sheet that was asked for, the only one with demand, or the one named for the kind of day."""
    path, notes = reading.source.path, reading.notes
    names = [] if reading.source.sheet else sheet_names(path)
    if len(names) < 2:
        return read_grid(path, headers, notes, reading.source.sheet)
    grids = {name: read_grid(path, headers, notes, name) for name in names}
    holding = [name for name, grid in grids.items() if not grid.cells.empty and holds_demand(grid)]
    if not holding:
        return read_grid(path, headers, notes)
    chosen = fitting(holding, reading.day) or holding
    if len(chosen) > 1:
        remedy = f"Choose one with --sheet: {', '.join(map(repr, holding))}."
        raise InputError(Fault(f"{len(holding)} sheets hold passengers", remedy, str(path)))
    notes.append(f"{path}: of the sheets {', '.join(map(repr, names))}, {chosen[0]!r} was read.")
    return grids[chosen[0]]
