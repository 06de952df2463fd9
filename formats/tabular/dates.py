"""Dates in feeds and demand files."""

import datetime
import re
from collections.abc import Iterable

import pandas as pd

from transitplan.formats.faults import faults_at, refuse

DAY = datetime.timedelta(days=1)
CLEAR_FORMS = ("%Y%m%d", "%Y-%m-%d", "%Y/%m/%d", "%d.%m.%Y", "%d %b %Y", "%d-%b-%Y", "%d-%b-%y")
OPEN_FORMS = ("%d/%m/%Y", "%m/%d/%Y", "%d-%m-%Y", "%m-%d-%Y")
EXCEL_DAY_0 = datetime.date(1899, 12, 30)
SPANS_SHOWN = 8


def dates(text: pd.Series, file: str) -> pd.Series:
    """A column of `datetime.date`. Whether the day or the month comes first must show in some value."""
    distinct = text.dropna().unique()
    days = pd.Series(distinct, distinct, dtype="str").str.replace(r"[ T]\d\d:\d\d.*", "", regex=True)
    readings = [{cell: _date(day, (*CLEAR_FORMS, form)) for cell, day in days.items()} for form in OPEN_FORMS]
    readings.sort(key=lambda reading: list(reading.values()).count(None))
    best, second = readings[:2]
    unclear = [
        cell
        for cell in distinct
        if best[cell] is None or (all(second.values()) and best[cell] != second[cell])
    ]
    problem = "{!r} is not a date, or could have the day or the month first"
    refuse(faults_at(text[text.isin(unclear)], problem, "Write it as YYYY-MM-DD.", file))
    return text.map(best).astype(object)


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


def _date(text: str, forms: tuple[str, ...]) -> datetime.date | None:
    if re.fullmatch(r"[3-6]\d{4}", text):
        return EXCEL_DAY_0 + int(text) * DAY
    for form in forms:
        try:
            return datetime.datetime.strptime(text, form).date()
        except ValueError:
            continue
    return None
