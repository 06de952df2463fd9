"""The agency's demand, between the scenario's stations or zones."""

import pandas as pd

from transitplan.formats import limits
from transitplan.formats.demand.matching import Matcher
from transitplan.formats.demand.matrix import pairs, read_matrix
from transitplan.formats.demand.matrix_frame import find_corner
from transitplan.formats.demand.omx import is_omx, read_omx
from transitplan.formats.demand.orientation import Clue, rows_are_destinations
from transitplan.formats.demand.pairs import HEADERS, NAME_THEM, long_header, read_long
from transitplan.formats.demand.rows.headed import Headed, likely_header
from transitplan.formats.demand.sheets import demand_grid
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.unmatched import CODES_REMEDY, first_of, unmatched_table
from transitplan.formats.tabular.grid import Grid
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.demand import PAIR

FORMS = (
    f"{NAME_THEM} A matrix needs the stops' ids or names along its top and down its side. "
    "Counts by stop go in with --boardings."
)
ZONES_REMEDY = "Add them to the zones, or name the zones' ids with --columns zone=NAME."


def read_demand(matcher: Matcher, reading: Reading) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The demand between matched places, and the table of unmatched ones."""
    file = str(reading.source.path)
    what, remedy = ("zones", ZONES_REMEDY) if reading.source.zones else ("stops", CODES_REMEDY)
    rows = _rows(matcher, reading)
    limits.refuse_above(limits.ROWS, len(rows), "rows", file)
    rows = rows[rows["passengers"] > 0].reset_index(drop=True)
    if rows.empty:
        raise InputError(Fault("there are no passengers in it", "Check the file and --sheet.", file))
    stations, reasons = matcher.match(pd.concat([rows[end] for end in PAIR]).unique().tolist())
    unmatched = unmatched_table(_at_each_place(rows), reasons, matcher)
    kept = rows.assign(**{end: rows[end].map(stations) for end in PAIR}).dropna(subset=PAIR)
    if kept.empty:
        remedy += "" if reading.source.zones else " Demand between zones needs --zones."
        raise InputError(
            Fault(f"no pair of its {what} is in the scenario: {first_of(unmatched)}", remedy, file)
        )
    if reasons:
        total = rows["passengers"].sum()
        lost = total - kept["passengers"].sum()
        reading.notes.append(
            f"{len(reasons):,} {what} of the demand are not in the scenario, so {lost:,.0f} of its "
            f"{total:,.0f} passengers ({lost / total:.1%}) are left out. unmatched.csv lists them. {remedy}"
        )
    alike = [column for column in kept.columns if column != "passengers"]
    return DEMAND.frame(kept.groupby(alike, dropna=False, sort=False, as_index=False).sum()), unmatched


def _rows(matcher: Matcher, reading: Reading) -> pd.DataFrame:
    source = reading.source
    if source.path.is_file() and is_omx(source.path):
        return _pairs(*read_omx(matcher, reading), str(source.path), reading)
    grid = demand_grid(reading, HEADERS, lambda sheet: _holds_demand(sheet, reading))
    if (header := long_header(grid, reading)) is not None:
        if source.rows_are_destinations:
            reading.notes.append(f"{grid.file} names its origins and destinations, so they are not swapped.")
        return read_long(grid, header, reading)
    if not set(PAIR) & set(source.columns) and (corner := find_corner(grid, reading.is_place)):
        return _pairs(*read_matrix(grid, corner, reading), grid.file, reading)
    table = Headed(grid, likely_header(grid), [])
    table.name_columns(source.columns, PAIR)
    raise table.refusal("this is neither a table of pairs nor a matrix", FORMS)


def _holds_demand(grid: Grid, reading: Reading) -> bool:
    return long_header(grid, reading) is not None or find_corner(grid, reading.is_place) is not None


def _pairs(matrix: pd.DataFrame, clues: list[Clue], file: str, reading: Reading) -> pd.DataFrame:
    for option, is_given in (("--demand-date", reading.source.date), ("--where", reading.source.where)):
        if is_given:
            raise InputError(Fault("a matrix has no dates or other columns", f"Leave out {option}.", file))
    return DEMAND.frame(pairs(matrix, rows_are_destinations(clues, file, reading)))


def _at_each_place(rows: pd.DataFrame) -> pd.Series:
    leaving = rows.groupby("origin")["passengers"].sum()
    arriving = rows[rows["origin"] != rows["destination"]].groupby("destination")["passengers"].sum()
    return leaving.add(arriving, fill_value=0)
