"""Demand with a row for each pair, and perhaps for each date and hour."""

import datetime
import re
from dataclasses import replace

import pandas as pd

from transitplan.formats.clocks import DAY_MINUTES, clock_minutes
from transitplan.formats.columns import convert
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.grid import HEADER_ROWS, TOTAL, Grid, header_key
from transitplan.formats.gtfs.axes import journey_end
from transitplan.formats.gtfs.dates import dates, spans
from transitplan.formats.header import named_cells
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.table import Column
from transitplan.schemas.tables.scenario import DEMAND

# Of two headers for one column, the one with the earlier word wins.
SYNONYMS = {
    "passengers": "passengers ridership riders pax demand trips journeys customers flow volume count tripcount "
    "passengercount viajes pasajeros fahrgäste value total",
    "date": "date servicedate traveldate businessdate fecha datum",
    "hour": "hour hourofday hora stunde",
    "start": "start starttime",
    "end": "end endtime",
    "other_mode_minutes": "othermodeminutes",
}
HEADERS = {"origin", "destination", *" ".join(SYNONYMS.values()).split()} - {"total", "value"}
LONG = replace(
    DEMAND, columns=(*DEMAND.columns, *(Column(name, "text", "", optional=True) for name in ("date", "hour")))
)
CLOCK = r"(?:h|hour[ _]?)?(\d{1,2})(?:[:h](\d\d)?(?::00)?)?"


def long_header(grid: Grid) -> pd.Series | None:
    """The row that names an origin, a destination and passengers or hours. A matrix's title is narrower."""
    top = grid.cells.head(HEADER_ROWS)
    for _, row in top[2 * top.count(axis=1) > top.count(axis=1).median()].iterrows():
        found = set(_names(row).values())
        if {"origin", "destination"} <= found and ("passengers" in found or _hour_columns(row)):
            return row
    return None


def read_long(
    grid: Grid, header: pd.Series, day: datetime.date, chosen: bool, notes: list[str]
) -> pd.DataFrame:
    """`chosen` says that the user asked for this day of the demand, and not only of the feed."""
    names, hours = _names(header), _hour_columns(header)
    table = LONG
    if len(hours) > 1 or "passengers" not in names.values():
        names = {key: name for key, name in names.items() if name in ("origin", "destination", "date")}
        names |= {header_key(hour): hour for hour in hours}
        counts = (Column(hour, "number", "", default=0) for hour in hours)
        table = replace(
            LONG, columns=(*(column for column in LONG.columns if column.name in names.values()), *counts)
        )
    cells = named_cells(grid, table, names, notes)
    cells = _on_day(cells, day, chosen, grid.file, notes)
    rows = convert(_without_totals(cells, grid.file, notes), table, grid, notes)
    if table is not LONG:
        rows = rows.melt(["origin", "destination"], hours, "hour", "passengers", ignore_index=False)
    return DEMAND.frame(_with_times(rows, grid.file) if rows["hour"].notna().any() else rows)


def _names(header: pd.Series) -> dict[str, str]:
    keys = [header_key(cell) for cell in header.dropna()]
    names = {}
    for end in ("origin", "destination"):
        ids_first = sorted(
            (key for key in keys if journey_end(key) == end), key=lambda key: key.endswith("name")
        )
        names |= dict.fromkeys(ids_first[:1], end)
    for name, words in SYNONYMS.items():
        names |= dict.fromkeys([word for word in words.split() if word in keys][:1], name)
    return names


def _hour_columns(header: pd.Series) -> list[str]:
    return [cell for cell in header.dropna() if _span(cell)]


def _span(text: str) -> tuple[float, float] | None:
    """From `7`, `h07`, `07:00`, `7 AM` or `07:00-09:00`."""
    times = []
    for part in re.split(r"\s*(?:-|\u2013|to)\s*", text.lower().removesuffix(".0"), maxsplit=1):
        match = re.fullmatch(CLOCK, part)
        times.append(int(match[1]) * 60 + int(match[2] or 0) if match else clock_minutes(part))
    if not all(time <= 2 * DAY_MINUTES for time in times):
        return None
    start, end = times[0], times[1] if len(times) > 1 else times[0] + 60
    # 07:00-07:59 is a whole hour.
    end += end % 15 == 14
    return start, end if end > start else end + DAY_MINUTES


def _with_times(rows: pd.DataFrame, file: str) -> pd.DataFrame:
    hours = rows["hour"]
    readable = {hour: span for hour in hours.dropna().unique() if (span := _span(hour))}
    refuse(
        faults_at(
            hours[~hours.isin(list(readable))], "{!r} is not an hour", "Write 7, 07:00 or 07:00-08:00.", file
        )
    )
    return rows.join(pd.DataFrame(readable, index=["start", "end"]).T, on="hour", lsuffix="_given")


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


def _without_totals(cells: pd.DataFrame, file: str, notes: list[str]) -> pd.DataFrame:
    """A pivot table has a total below each origin."""
    labels = cells[[name for name in ("origin", "destination", "hour") if name in cells]]
    is_total = labels.apply(lambda text: text.str.fullmatch(TOTAL)).any(axis=1)
    is_total |= cells["origin"].str.endswith(" Total") & cells["destination"].isna()
    if is_total.any():
        notes.append(f"{file}: {is_total.sum():,} rows of totals are not read, from row {is_total.idxmax()}.")
    return cells[~is_total]
