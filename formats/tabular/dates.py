"""Dates in feeds and demand files."""

import datetime
import re
from collections.abc import Iterable

import pandas as pd

from transitplan.formats.faults import faults_at, refuse

DAY = datetime.timedelta(days=1)
EXCEL_DAY_0 = datetime.date(1899, 12, 30)
SPANS_SHOWN = 8
# How each month begins in English, German, French, Spanish, Portuguese, Italian and Dutch.
MONTHS = (
    "jan|jän|ene|gen",
    "feb|f[eé]v",
    "mar|mär|mrz|mrt|maa",
    "apr|abr|avr",
    "may|mai|mag|mei",
    "jun|juin|giu",
    "jul|juil|lug",
    "aug|ago|ao[uû]",
    "sep|set",
    "oct|okt|out|ott",
    "nov",
    "d[eé]c|dez|dic",
)
_MONTH = rf"(?P<month>(?:{'|'.join(MONTHS)})[^\W\d_]*)\.?"
_DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th|er|\.)?"
_YEAR = r"(?P<year>\d{4}|\d\d)(?!\d)"
_GAP = r"(?: de |[-/, ]*)"
FORMS = [
    re.compile(rf"(?<![\d:]){form}", re.IGNORECASE)
    for form in (
        r"(?P<year>\d{4})(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<day>\d\d?)",
        r"(?P<year>(?:19|2\d|99)\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)(?:[.,]0+$)?",
        r"(?P<year>\d{4})[年년] ?(?P<month>\d\d?)[月월] ?(?P<day>\d\d?)[日일]",
        rf"(?P<first>\d\d?)(?P<mark>[-/])(?P<second>\d\d?)(?P=mark){_YEAR}",
        rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}",
        rf"{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}",
        rf"{_MONTH}{_GAP}{_DAY}[-/, ]+{_YEAR}",
        # After the named months, since some write a time with points too.
        rf"(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?{_YEAR}",
        r"^(?P<serial>[3-6]\d{4})(?:[.,]0+)?$",
    )
]
UNCLEAR = "{!r} could have the day or the month first"

Reading = dict[str, datetime.date | None]


def find_date(text: str) -> re.Match[str] | None:
    return next(filter(None, (form.search(text) for form in FORMS)), None)


def dates(text: pd.Series, file: str) -> pd.Series:
    """A column of `datetime.date`. Whether the day or the month comes first must show in some value."""
    first, *others = date_readings(text, file)
    for other in others:
        unclear = text[text.isin([cell for cell in first if first[cell] != other[cell]])]
        refuse(faults_at(unclear, UNCLEAR, "Write it as YYYY-MM-DD.", file))
    return text.map(first).astype(object)


def date_readings(text: pd.Series, file: str) -> list[Reading]:
    """The date of each value: one reading, or two if the day could come first and so could the month."""
    found = {cell: find_date(cell) for cell in text.dropna().unique()}
    readings = [
        {cell: _date(match, day_first) for cell, match in found.items()} for day_first in (True, False)
    ]
    best, second = sorted(readings, key=lambda reading: list(reading.values()).count(None))
    unreadable = text[text.isin([cell for cell in best if best[cell] is None])]
    refuse(faults_at(unreadable, "{!r} is not a date", "Write it as YYYY-MM-DD.", file))
    return [best, second] if all(second.values()) and best != second else [best]


def spans(days: Iterable[datetime.date], near: datetime.date) -> str:
    """The runs of consecutive days that lie nearest."""
    runs: list[list[datetime.date]] = []
    for day in sorted(days):
        if runs and day - runs[-1][-1] == DAY:
            runs[-1].append(day)
        else:
            runs.append([day])
    nearest = sorted(sorted(runs, key=lambda run: min(abs(run[0] - near), abs(run[-1] - near)))[:SPANS_SHOWN])
    shown = ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in nearest)
    return shown if len(runs) <= SPANS_SHOWN else f"{shown} and others from {runs[0][0]} to {runs[-1][-1]}"


def _date(match: re.Match[str] | None, day_first: bool) -> datetime.date | None:
    if match is None:
        return None
    parts = match.groupdict()
    if "serial" in parts:
        return EXCEL_DAY_0 + int(parts["serial"]) * DAY
    if "first" in parts:
        parts["day"], parts["month"] = match.group("first", "second")[:: 1 if day_first else -1]
    year = int(parts["year"]) + 2000 * (len(parts["year"]) == 2)
    try:
        return datetime.date(year, _month(parts["month"]), int(parts["day"]))
    except ValueError:
        return None


def _month(text: str) -> int:
    named = (number for number, month in enumerate(MONTHS, start=1) if re.match(month, text, re.IGNORECASE))
    return next(named, None) or int(text)
