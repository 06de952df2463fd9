"""The agency's demand, between the scenario's stations."""

import datetime

import numpy as np
import pandas as pd

from transitplan.formats import limits
from transitplan.formats.demand.axes import rows_end
from transitplan.formats.demand.matching import Matcher
from transitplan.formats.demand.matrix import pairs, read_matrix
from transitplan.formats.demand.omx import is_omx, read_omx
from transitplan.formats.demand.pairs import HEADERS, long_header, read_long
from transitplan.formats.demand.source import DemandSource
from transitplan.formats.faults import SHOWN, faults_at, refuse
from transitplan.formats.tabular.grid_file import read_grid
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.tables.declaration import Column, Table
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.demand import PAIR

UNMATCHED = Table(
    "unmatched",
    "The demand's stops that have no station in the scenario.",
    (
        Column("stop", "text", "As the demand writes it."),
        Column("passengers", "number", "Who start or end there."),
        Column("reason", "text", "Why it has no station."),
        Column("near_names", "text", "Stations with a similar name, if any."),
    ),
)
MOST_SUGGESTIONS = 200
CODES_REMEDY = "Give --codes a table with stop_id beside the demand's codes or names."


def read_demand(
    source: DemandSource, day: datetime.date, matcher: Matcher, notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The demand between matched stops, and the table of unmatched ones."""
    file = str(source.path)
    rows = _rows(source, day, matcher, notes)
    limits.refuse_above(limits.ROWS, len(rows), "rows", file)
    counts = rows["passengers"]
    refuse(
        faults_at(
            counts[~counts.between(0, np.inf, "left")], "{} passengers cannot be", "Write 0 or more.", file
        )
    )
    rows = rows[counts > 0].reset_index(drop=True)
    if rows.empty:
        raise InputError(Fault("there are no passengers in it", "Check the file and --sheet.", file))
    stations, reasons = matcher.match(pd.concat([rows[end] for end in PAIR]).unique().tolist())
    unmatched = _unmatched(rows, reasons, matcher)
    kept = rows.assign(**{end: rows[end].map(stations) for end in PAIR}).dropna(subset=PAIR)
    if kept.empty:
        listed = ", ".join(describe(**stop) for stop in unmatched.head(SHOWN).to_dict("records"))
        raise InputError(Fault(f"no pair of its stops is in the scenario: {listed}", CODES_REMEDY, file))
    if reasons:
        lost, total = counts.sum() - kept["passengers"].sum(), counts.sum()
        notes.append(
            f"{len(reasons):,} stops of the demand have no station, so {lost:,.0f} of its {total:,.0f} "
            f"passengers ({lost / total:.1%}) are left out. unmatched.csv lists the stops. {CODES_REMEDY}"
        )
    alike = [column for column in kept.columns if column != "passengers"]
    return DEMAND.frame(kept.groupby(alike, dropna=False, sort=False, as_index=False).sum()), unmatched


def describe(stop: str, passengers: float, reason: str, near_names: str) -> str:
    """A row of the unmatched stops."""
    return f"{stop!r} ({passengers:,.0f} passengers): {reason}" + (
        f"; near: {near_names}" if near_names else ""
    )


def _rows(source: DemandSource, day: datetime.date, matcher: Matcher, notes: list[str]) -> pd.DataFrame:
    if source.path.is_file() and is_omx(source.path):
        matrix, axis = read_omx(source.path, source.sheet, matcher.is_stop, notes), None
    else:
        grid = read_grid(source.path, HEADERS, notes, source.sheet)
        if (header := long_header(grid)) is not None:
            if source.rows_are_destinations:
                notes.append(f"{grid.file} names its origins and destinations, so they are not swapped.")
            return read_long(
                grid, header, source.date or day, source.date is not None, matcher.is_stop, notes
            )
        matrix, axis = read_matrix(grid, matcher.is_stop, notes)
    if source.date:
        raise InputError(Fault("a matrix has no dates", "Leave out --demand-date.", str(source.path)))
    return DEMAND.frame(pairs(matrix, _rows_are_destinations(source, axis, notes)))


def _rows_are_destinations(source: DemandSource, axis: str | None, notes: list[str]) -> bool:
    labelled = axis is not None and rows_end(axis) == "destination"
    chosen = labelled if source.rows_are_destinations is None else source.rows_are_destinations
    if axis:
        why = f"{'as' if chosen == labelled else 'AGAINST what'} its label {axis!r} says"
    else:
        why = (
            "as asked"
            if source.rows_are_destinations is not None
            else "as --rows-are-destinations is not given"
        )
    notes.append(f"{source.path}: the rows are read as {'destinations' if chosen else 'origins'}, {why}.")
    return chosen


def _unmatched(rows: pd.DataFrame, reasons: dict[str, str], matcher: Matcher) -> pd.DataFrame:
    leaving = rows.groupby("origin")["passengers"].sum()
    arriving = rows[rows["origin"] != rows["destination"]].groupby("destination")["passengers"].sum()
    passengers = leaving.add(arriving, fill_value=0)[list(reasons)].sort_values(
        ascending=False, kind="stable"
    )
    near = {label: matcher.near_names(label) for label in passengers.index[:MOST_SUGGESTIONS]}
    return UNMATCHED.frame(
        [
            {
                "stop": label,
                "passengers": round(count, 2),
                "reason": reasons[label],
                "near_names": near.get(label, ""),
            }
            for label, count in passengers.items()
        ]
    )
