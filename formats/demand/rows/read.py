"""The steps from a table whose places and counts are known to the rows of one day."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from transitplan.formats.demand.rows import selection
from transitplan.formats.demand.rows.count_columns import has_journey_ids
from transitplan.formats.demand.rows.days import on_day, within_day
from transitplan.formats.demand.rows.headed import Headed, listed
from transitplan.formats.demand.rows.spans import Span
from transitplan.formats.demand.rows.times import are_moments, read_times, with_ends
from transitplan.formats.demand.source import Reading
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.columns import convert
from transitplan.formats.tabular.grid import header_key
from transitplan.formats.tabular.header import without_units_and_total
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.tables.declaration import Column, Table

# A spreadsheet's accounting format shows 0 as a dash.
ZERO = "[-\u2013\u2014]"
TIMES = ["start", "end"]

Bands = Mapping[str, Mapping[str, Span]]  # for each count that has a column for each time: these, by header


def read_rows(
    table: Headed, layout: Table, counts: list[str], bands: Bands, reading: Reading
) -> pd.DataFrame:
    """The `layout`'s columns that the table has, `start` and `end`. The index is the row in the file.

    The layout's key holds the places. Where the first of the `counts` has no column, each row counts 1.
    """
    table.check_rows()
    places = [role for role in layout.key if table.has(role)]
    for role, spans in bands.items():
        for header in spans:
            table.take(f"{role} {header}", header)
    by_rows = not bands and not table.has(counts[0])
    texts = pd.Index([table.columns[role] for role in places])
    table.cells = without_units_and_total(table.cells, texts, table.file, reading.notes)
    table.cells = table.cells.dropna(subset=list(filter(None, table.columns.values())), how="all")
    if table.cells.empty:
        raise InputError(
            Fault("there are no rows below the header", "Check the file and --sheet.", table.file)
        )
    settled = selection.keep_chosen(table, reading)
    selection.drop_totals(table, places, reading)
    times = _of_one_occasion(table, places, settled, by_rows, reading)
    _note_columns(table, counts[0], by_rows, bands, settled, reading)
    rows = _converted(table, layout, counts, bands, reading).join(times[TIMES])
    if bands:
        return _by_band(rows, bands, table.file, reading)
    return rows.assign(**{counts[0]: 1.0}) if by_rows else rows


def _of_one_occasion(
    table: Headed, places: list[str], settled: list[str], by_rows: bool, reading: Reading
) -> pd.DataFrame:
    """Drops the table's other rows, and returns the times of those that stay."""
    single = by_rows or has_journey_ids(table)
    times = on_day(read_times(table, with_ends=not single), table, reading)
    table.cells = table.cells.loc[times.index]
    selection.keep_one_occasion(table, times["date"].astype("str"), settled, reading)
    single |= are_moments(times["start"]) and times["end"].isna().all()
    if single:
        _drop_incomplete(table, places, reading)
    else:
        keys = pd.DataFrame({role: table[role] for role in places}).join(times[TIMES])
        selection.check_repeats(table, keys, settled, reading)
    return with_ends(times, single_journeys=single)


def _drop_incomplete(table: Headed, places: list[str], reading: Reading) -> None:
    """Some passengers always forget to tap out."""
    headers = [
        table.columns[role] for role in places[:1] + [role for role in places if role == "destination"]
    ]
    if (blank := table.cells[headers].isna().any(axis=1)).any() and not table.has("lat"):
        reading.notes.append(
            f"{table.file}: {blank.sum():,} of {len(blank):,} journeys lack a stop and are left out, "
            f"from row {blank.idxmax()}."
        )
        table.cells = table.cells[~blank]


def _note_columns(
    table: Headed, count: str, by_rows: bool, bands: Bands, settled: list[str], reading: Reading
) -> None:
    in_bands = [header for spans in bands.values() for header in spans]
    named = {role: header for role, header in table.columns.items() if header not in (None, *in_bands)}
    read = [
        f"{header!r} as {role}" for role, header in named.items() if header_key(header) != header_key(role)
    ]
    read += [f"{len(in_bands)} columns from {in_bands[0]!r} as counts by time of day"] if bands else []
    read += [f"each row as one of the {count}"] * by_rows
    unread = [header for header in table.unread if header not in settled]
    parts = [f"read {', '.join(read)}"] * bool(read) + [f"not read: {listed(unread)}"] * bool(unread)
    if parts:
        reading.notes.append(f"{table.file}: {'; '.join(parts)}.")


def _converted(
    table: Headed, layout: Table, counts: list[str], bands: Bands, reading: Reading
) -> pd.DataFrame:
    """Under the file's own headers, so that a fault names them."""
    declared = {column.name: column for column in layout.columns if table.has(column.name)}
    declared |= {
        f"{role} {header}": Column(role, "number", "", default=0) for role in bands for header in bands[role]
    }
    roles = {str(table.columns[role]): role for role in declared}
    columns = tuple(replace(declared[role], name=header) for header, role in roles.items())
    counted = [header for header, role in roles.items() if declared[role].name in counts]
    cells = table.cells.assign(
        **{name: table.cells[name].replace(f"^{ZERO}$", "0", regex=True) for name in counted}
    )
    rows = convert(cells, Table(layout.name, "", columns), table.grid, reading.notes)
    for header in counted:
        wrong = cells.loc[~rows[header].between(0, np.inf, "left"), header]
        refuse(faults_at(wrong, "{} passengers cannot be", "Write 0 or more.", table.file))
    return rows.rename(columns=roles)


def _by_band(rows: pd.DataFrame, bands: Bands, file: str, reading: Reading) -> pd.DataFrame:
    labels = rows.drop(columns=[*TIMES, *(f"{role} {header}" for role in bands for header in bands[role])])
    parts = []
    for role, spans in bands.items():
        given = pd.DataFrame(spans.values(), list(spans), TIMES, float)
        times = within_day(with_ends(given, single_journeys=False), reading)
        for header, (start, end) in times.iterrows():
            if ((times["start"] >= start) & (times["end"] <= end)).sum() > 2:
                reading.notes.append(f"{file}: the column {header!r} is a total of others and is not read.")
            else:
                parts.append(labels.assign(**{role: rows[f"{role} {header}"]}, start=start, end=end))
    return pd.concat(parts).fillna(dict.fromkeys(bands, 0))
