"""Demand with a row for each pair, and perhaps for each date and hour."""

import datetime
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from transitplan.formats.demand.axes import journey_end
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.clocks import DAY_MINUTES, clock_minutes
from transitplan.formats.tabular.columns import convert
from transitplan.formats.tabular.dates import dates, spans
from transitplan.formats.tabular.grid import HEADER_ROWS, TOTAL, Grid, header_key
from transitplan.formats.tabular.header import named_cells
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.tables.declaration import Column
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.validation.consistency import spans_run_forward
from transitplan.schemas.views.demand import PAIR

# Of two headers for one column, the one with the earlier word wins.
SYNONYMS = {
    "passengers": "passengers ridership riders pax demand trips journeys customers flow volume count "
    "tripcount passengercount viajes pasajeros fahrgäste value total",
    "date": "date servicedate traveldate businessdate timestamp datetime fecha datum",
    "hour": "hour hourofday hora stunde",
    "start": "start starttime",
    "end": "end endtime",
    "other_mode_minutes": "othermodeminutes",
}
HEADERS = {*PAIR, *" ".join(SYNONYMS.values()).split()} - {"total", "value"}
LONG = replace(
    DEMAND, columns=(*DEMAND.columns, *(Column(name, "text", "", optional=True) for name in ("date", "hour")))
)
TIMESTAMP = r"20\d\d-\d\d-\d\d[ T]\d\d:\d\d"
CLOCK = r"(?:h|hour[ _]?)?(\d{1,2})(?:[:h](\d\d)?(?::00)?)?"


def long_header(grid: Grid) -> pd.Series | None:
    """The row that names an origin and a destination, unless it is a matrix's title above wider rows."""
    top = grid.cells.head(HEADER_ROWS)
    wide = top[top.count(axis=1) > max(top.count(axis=1).median() / 2, 2)]
    return next((row for _, row in wide.iterrows() if set(PAIR) <= set(map(journey_end, row))), None)


def read_long(
    grid: Grid,
    header: pd.Series,
    day: datetime.date,
    chosen: bool,
    is_stop: Callable[[str], bool],
    notes: list[str],
) -> pd.DataFrame:
    """`chosen` says that the user asked for this day of the demand, and not only of the feed."""
    names, hours = _names(header, grid.file, notes), _hour_columns(header)
    table = LONG
    if len(hours) > ("passengers" in names.values()):
        names = {key: name for key, name in names.items() if name in (*PAIR, "date")}
        names |= {header_key(hour): hour for hour in hours}
        counts = (Column(hour, "number", "", default=0) for hour in hours)
        table = replace(
            LONG, columns=(*(column for column in LONG.columns if column.name in names.values()), *counts)
        )
    cells = named_cells(grid, table, names, notes)
    cells = _split_timestamps(cells) if table is LONG else cells
    cells = _on_day(cells, day, chosen, grid.file, notes)
    rows = convert(_without_totals(cells, is_stop, grid.file, notes), table, grid, notes)
    if table is not LONG:
        rows = rows.melt(PAIR, hours, "hour", "passengers", ignore_index=False)
    rows = DEMAND.frame(_with_times(rows, grid.file) if rows["hour"].notna().any() else rows)
    rows["end"] = rows["end"].replace(0, DAY_MINUTES)
    refuse(
        [
            Fault(problem, remedy, grid.file, row, column)
            for row, column, problem, remedy in spans_run_forward(rows, {})
        ]
    )
    return rows


def _names(header: pd.Series, file: str, notes: list[str]) -> dict[str, str]:
    keys = [header_key(cell) for cell in header.dropna()]
    names: dict[str, str] = {}
    for end in PAIR:
        ids_first = sorted(
            (key for key in keys if journey_end(key) == end), key=lambda key: key.endswith("name")
        )
        names |= dict.fromkeys(ids_first[:1], end)
    for name, words in SYNONYMS.items():
        names |= dict.fromkeys([word for word in words.split() if word in keys][:1], name)
    if not {"end", "hour"} & set(names.values()):
        names = {key: "hour" if name == "start" else name for key, name in names.items()}
    others = [key for key in keys if key not in names and not journey_end(key)]
    if len(others) == 1 and "passengers" not in names.values() and not _hour_columns(header):
        notes.append(f"{file}: the column {others[0]!r} is read as the passengers.")
        names[others[0]] = "passengers"
    return names


def _hour_columns(header: pd.Series) -> list[str]:
    return [cell for cell in header.dropna() if _span(cell)]


def _span(text: str, length: float = 60) -> tuple[float, float] | None:
    """From `7`, `h07`, `07:00`, `7 AM` or `07:00-09:00`."""
    times = []
    for part in re.split(r"\s*(?:-|\u2013|to)\s*", text.lower().removesuffix(".0"), maxsplit=1):
        match = re.fullmatch(CLOCK, part)
        times.append(int(match[1]) * 60 + int(match[2] or 0) if match else clock_minutes(part))
    if not all(time <= 2 * DAY_MINUTES for time in times):
        return None
    start, end = times[0], times[1] if len(times) > 1 else times[0] + length
    # 07:00-07:59 is a whole hour.
    end += end % 15 == 14
    return start, end if end > start else end + DAY_MINUTES


def _with_times(rows: pd.DataFrame, file: str) -> pd.DataFrame:
    """A time without an end lasts until the next, and at most an hour."""
    hours = rows["hour"]
    starts = {hour: span[0] for hour in hours.dropna().unique() if (span := _span(hour))}
    remedy = "Write 7, 07:00 or 07:00-08:00."
    refuse(faults_at(hours[~hours.isin(list(starts))].fillna(""), "{!r} is not an hour", remedy, file))
    length = np.diff(np.unique(list(starts.values()))).min(initial=60)
    times = pd.DataFrame({hour: _span(hour, length) for hour in starts}, index=["start", "end"]).T
    return rows.drop(columns=["start", "end"], errors="ignore").join(times, on="hour")


def _split_timestamps(cells: pd.DataFrame) -> pd.DataFrame:
    """A date and a time in one column. Where all are at midnight, they are only dates."""
    name = "hour" if "hour" in cells else "date"
    if name not in cells or "start" in cells or not cells[name].dropna().str.match(TIMESTAMP).all():
        return cells
    times = cells[name].str[11:16]
    if (times.dropna() == "00:00").all():
        return cells
    return cells.assign(date=cells.get("date", cells[name]), hour=times)


def _on_day(
    cells: pd.DataFrame, day: datetime.date, chosen: bool, file: str, notes: list[str]
) -> pd.DataFrame:
    if "date" not in cells or cells["date"].isna().all():
        if chosen:
            raise InputError(Fault("there is no column of dates", "Leave out --demand-date.", file))
        return cells
    text = cells["date"]
    refuse(faults_at(text[text.isna() & cells["origin"].notna()], "the cell is blank", "Fill it in.", file))
    days = dates(text, file)
    present = set(days.dropna().unique())
    if len(present) == 1 and not chosen:
        day = min(present)
    if day not in present:
        remedy = f"Choose a day with --demand-date: {spans(present, day)}."
        raise InputError(Fault(f"there is no demand on {day}", remedy, file, None, "date"))
    notes.append(f"{file}: the demand is that of {day} ({day:%A}).")
    return cells[days == day]


def _without_totals(
    cells: pd.DataFrame, is_stop: Callable[[str], bool], file: str, notes: list[str]
) -> pd.DataFrame:
    """A pivot table has a total below each origin. But a station's code may be SUM or ALL."""
    labels = cells[[name for name in (*PAIR, "hour") if name in cells]]
    words = {label for _, text in labels.items() for label in text.dropna().unique()}
    totals = [word for word in words if re.fullmatch(TOTAL, word) and not is_stop(word)]
    is_total = labels.isin(totals).any(axis=1)
    is_total |= cells["origin"].str.endswith(" Total") & cells["destination"].isna()
    if is_total.any():
        notes.append(f"{file}: {is_total.sum():,} rows of totals are not read, from row {is_total.idxmax()}.")
    return cells[~is_total]
