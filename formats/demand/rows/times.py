"""When each row's passengers set out."""

import zoneinfo

import numpy as np
import pandas as pd

from transitplan.formats.demand.rows.headed import Headed
from transitplan.formats.demand.rows.spans import span, until
from transitplan.formats.demand.source import Reading
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.clocks import DAY_MINUTES, clocks
from transitplan.formats.tabular.stamps import split_stamps
from transitplan.schemas.errors import Fault, InputError

# Times that are not on a grid of so many minutes are single moments, and are gathered into bands.
FINEST_GRID = 5
BAND_MINUTES = 15
REMEDY = "Write 7, 07:00 or 07:00-08:00, or name another column with --columns time=NAME or time=none."


def read_times(table: Headed, *, with_ends: bool) -> pd.DataFrame:
    """`day` as text, `start` and `end` in minutes, and `utc_offset`. Each is missing where not given."""
    times = pd.DataFrame(
        {"day": None, "start": np.nan, "end": np.nan, "utc_offset": np.nan}, table.cells.index
    )
    if table.has("time"):
        stamps = split_stamps(table["time"])
        # A spreadsheet leaves out the time of midnight.
        text = stamps["time"].mask(stamps["time"].isna() & stamps["day"].notna(), "00:00")
        text = text + " " + table["am/pm"].fillna("") if table.has("am/pm") else text
        times = _spans(text, table["time"], table.file).join(stamps[["day", "utc_offset"]])
        has_ends = with_ends and table.has("end")
        blank = table["time"].isna() & (table["end"].notna() if has_ends else True)
        refuse(faults_at(table["time"][blank], "the cell is blank", "Fill it in.", table.file))
        if has_ends:
            times["end"] = _ends(table, times["start"])
    if table.has("date") and times["day"].isna().all():
        times["day"] = split_stamps(table["date"])["day"].fillna(table["date"])
    return times


def in_local_time(times: pd.DataFrame, reading: Reading, file: str) -> pd.DataFrame:
    """Rows whose `date` and `start` have an offset from UTC move to the feed's time zone."""
    marked = times[times["utc_offset"].notna()]
    if marked.empty:
        return times
    try:
        zone = zoneinfo.ZoneInfo(reading.timezone or "")
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        problem = "the times state their offset from UTC, but the feed has no time zone to convert them to"
        raise InputError(Fault(problem, "Give agency.txt an agency_timezone.", file)) from None
    utc = pd.to_datetime(marked["date"]) + pd.to_timedelta(marked["start"] - marked["utc_offset"], "min")
    local = utc.dt.round("s").dt.tz_localize("UTC").dt.tz_convert(zone).dt
    start = local.hour * 60 + local.minute + local.second / 60
    if not np.allclose(start, marked["start"]):
        reading.notes.append(f"{file}: the times state their offset from UTC, and are converted to {zone}.")
    moved = marked.assign(date=local.date, start=start, end=marked["end"] + start - marked["start"])
    return pd.concat([times.drop(marked.index), moved]).sort_index()


def are_moments(starts: pd.Series) -> bool:
    return bool((starts.dropna() % FINEST_GRID != 0).any())


def with_ends(times: pd.DataFrame, *, single_journeys: bool) -> pd.DataFrame:
    """A time without an end lasts until the next on their grid, and at most an hour."""
    is_open = times["start"].notna() & times["end"].isna()
    starts = times.loc[is_open, "start"]
    if starts.empty:
        return times
    if are_moments(starts):
        starts, length = starts // BAND_MINUTES * BAND_MINUTES, BAND_MINUTES
    else:
        distinct = starts.unique().astype(int)
        length = np.gcd.reduce([60, *(distinct if single_journeys else distinct - distinct[0])])
    return times.assign(start=starts.combine_first(times["start"]), end=times["end"].fillna(starts + length))


def _spans(text: pd.Series, cells: pd.Series, file: str) -> pd.DataFrame:
    distinct = pd.Series(text.dropna().unique(), dtype="str")
    found = {value: span(value) or (np.nan, np.nan) for value in distinct}
    if distinct.str.fullmatch(r"[01]([.,]\d+)?").all() and distinct.str.match(r"0[.,]\d*[1-9]").any():
        # A spreadsheet's time without its format is a fraction of the day.
        found = {value: (minutes, np.nan) for value, minutes in zip(distinct, clocks(distinct), strict=True)}
    elif distinct.str.fullmatch(r"\d{1,4}").all() and (distinct.str.len() > 2).any():
        found = _packed(distinct, cells, file)
    spans = pd.DataFrame(found.values(), pd.Index(list(found), dtype="str"), ["start", "end"], float)
    spans = spans.reindex(text).set_axis(text.index)
    refuse(faults_at(cells[text.notna() & spans["start"].isna()], "{!r} is not a time of day", REMEDY, file))
    return spans


def _packed(distinct: pd.Series, cells: pd.Series, file: str) -> dict[str, tuple[float, float]]:
    """HHMM, where a spreadsheet has made 15 of 0015."""
    numbers = distinct.astype(int)
    if (numbers % BAND_MINUTES == 0).all() and (numbers % 100 % BAND_MINUTES != 0).any():
        problem = "{!r} may be hours and minutes, or minutes after midnight"
        refuse(faults_at(cells.dropna().head(1), problem, REMEDY, file))
    return {value: span(value.zfill(4)) or (np.nan, np.nan) for value in distinct}


def _ends(table: Headed, starts: pd.Series) -> pd.Series:
    stamps, cells = split_stamps(table["end"]), table["end"]
    ends = _spans(stamps["time"].mask(stamps["time"].isna() & cells.notna(), "00:00"), cells, table.file)
    remedy = "Give both times or neither."
    refuse(faults_at(cells[cells.isna() & starts.notna()], "there is a start but no end", remedy, table.file))
    both = pd.DataFrame({"start": starts, "given": ends["start"]})
    distinct = both.dropna().drop_duplicates()
    distinct["end"] = list(map(until, distinct["start"], distinct["given"]))
    ends = both.merge(distinct, how="left")["end"].set_axis(both.index).astype(float)
    backwards = both["given"].between(1, starts) & (ends - starts > DAY_MINUTES / 2)
    remedy = "Correct it, or leave the column out with --columns end=none."
    refuse(faults_at(cells[backwards], "{!r} is not after the start", remedy, table.file))
    return ends
