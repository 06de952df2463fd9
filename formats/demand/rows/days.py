"""The rows of one day of service, which may run on past midnight."""

import datetime

import numpy as np
import pandas as pd

from transitplan.formats.demand.rows.headed import Headed
from transitplan.formats.demand.rows.times import in_local_time
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.words import says
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.tabular.clocks import DAY_MINUTES
from transitplan.formats.tabular.dates import DAY, UNCLEAR, date_readings, spans
from transitplan.schemas.errors import Fault, InputError

NIGHT_ENDS = 4 * 60
# Such a date stays the same after midnight.
SERVICE_DATE = frozenset(["service", "business", "operating", "operation", "operational", "betriebstag"])


def on_day(times: pd.DataFrame, table: Headed, reading: Reading) -> pd.DataFrame:
    """Those of the `times` that belong to the day, in minutes after its first midnight, with their `date`."""
    if times["day"].isna().all():
        if reading.source.date:
            raise InputError(Fault("there is no column of dates", "Leave out --demand-date.", table.file))
        return within_day(times.assign(date=None), reading)
    header = table.columns.get("date") or table.columns["time"]
    times = times.assign(date=_dates(times["day"].astype("str").rename(header), reading, table.file))
    times = in_local_time(times, reading, table.file)
    present = set(times["date"].unique())
    day = min(present) if len(present) == 1 and not reading.source.date else reading.day
    is_next_night = (times["date"] == day + DAY) & (times["start"] < _night_end(reading))
    is_next_night &= not says(header, SERVICE_DATE)
    if day not in present and not is_next_night.any():
        remedy = f"Choose a day with --demand-date: {spans(present, day)}."
        raise InputError(Fault(f"there is no demand on {day}", remedy, table.file, None, header))
    reading.notes.append(f"{table.file}: the demand is that of {day} ({day:%A}).")
    is_own = times["date"] == day
    if day + DAY in present and not says(header, SERVICE_DATE):
        # The day's own small hours belong to the night before.
        is_own &= ~(times["start"] < _night_end(reading))
    return within_day(times[is_own | is_next_night], reading)


def within_day(times: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """00:30 and 24:30 are one time of day, which is written as the window writes it."""
    start, end = reading.window
    is_night = (times["start"] < _night_end(reading)) & ~(times["end"] > start)
    is_early = (times["start"] >= max(end, DAY_MINUTES)) & (times["start"] - DAY_MINUTES < end)
    is_early &= (times["start"] - DAY_MINUTES >= start // 60 * 60) & (end <= DAY_MINUTES)
    shift = DAY_MINUTES * np.select([is_night, is_early], [1, -1], 0)
    return times.assign(start=times["start"] + shift, end=times["end"] + shift)


def _night_end(reading: Reading) -> float:
    """Where the window passes midnight, earlier times than this are in its night."""
    start, end = reading.window
    return min(start // 60 * 60, max(end - DAY_MINUTES, NIGHT_ENDS)) if end > DAY_MINUTES else 0


def _dates(text: pd.Series, reading: Reading, file: str) -> pd.Series:
    """03/04 is read either way if that changes nothing, or if only one way has the day that was asked for."""
    refuse(faults_at(text[text.isna()].fillna(""), "there is no date", "Fill it in.", file))
    readings = date_readings(text, file)
    having = [each for each in readings if reading.day in each.values()]
    is_one_day = len(set(readings[0].values())) == 1
    if len(readings) == 1 or (is_one_day and not having):
        return text.map(readings[0]).astype(object)
    if having and (is_one_day or reading.source.date) and _agree(having, reading.day):
        return text.map(having[0]).astype(object)
    unclear = text[text.isin([cell for cell, day in readings[0].items() if day != readings[1][cell]])]
    remedy = "Name the day to take with --demand-date YYYY-MM-DD, or write the dates in that way."
    remedy = "Write the dates as YYYY-MM-DD." if reading.source.date and having else remedy
    raise InputError(*faults_at(unclear.head(1), UNCLEAR, remedy, file))


def _agree(readings: list[dict[str, datetime.date | None]], day: datetime.date) -> bool:
    return len({frozenset(cell for cell in each if each[cell] == day) for each in readings}) == 1
