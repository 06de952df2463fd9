"""Cells that hold a date, a time of day or both, taken apart."""

import datetime
import math
import re
from typing import NamedTuple

import pandas as pd

from transitplan.formats.tabular.clocks import DAY_MINUTES
from transitplan.formats.tabular.dates import find_date
from transitplan.schemas.settings.section import format_clock

EXCEL_MOMENT = re.compile(r"([3-6]\d{4})[.,](\d+)")
UNIX_MOMENT = re.compile(r"(1\d{9})(?:\d{3}){0,3}(?:\.\d+)?")
YEAR_LAST = re.compile(r"(\w+ +\d\d?) (\d\d?:[\d:]+(?: [A-Z]+)?) (\d{4})$")
# Without seconds or a T, 07:00-08:00 is a band of time and no offset.
OFFSET = re.compile(
    r"(?:(?<=\d)|(?<=[ap]m)|\s)(?:z|utc|gmt)$|(?:\s?(?:utc|gmt))?\s?([+-])(\d\d?):?(\d\d)?$", re.IGNORECASE
)
EXACT = re.compile(r"^T|\d:\d\d:\d\d|\+| -\d{4}$")
LOCAL_ZONE = re.compile(r" [A-Z]{2,3}T$")
FRACTION = re.compile(r"(?<=\d[:.]\d\d[:.]\d\d)(?<!59)[.,:]\d+")
# Programs give these days to a time that has none.
NO_DAYS = ("1899-12-30", "1899-12-31", "1900-01-01", "1970-01-01", "12/30/1899", "30/12/1899", "30.12.1899")


class Stamp(NamedTuple):
    day: str | None
    time: str | None
    utc_offset: float = math.nan
    """In minutes, where the cell states it."""


def split_stamps(text: pd.Series) -> pd.DataFrame:
    """The `day`, `time` and `utc_offset` of each cell. The first two are still text."""
    distinct = text.dropna().unique().tolist()
    stamps = pd.DataFrame(map(split_stamp, distinct), pd.Index(distinct, dtype="str"), Stamp._fields)
    stamps = stamps.astype({"day": "str", "time": "str", "utc_offset": float})
    return stamps.reindex(text).set_axis(text.index)


def split_stamp(cell: str) -> Stamp:
    if match := EXCEL_MOMENT.fullmatch(cell):
        return Stamp(match[1], format_clock(float(f"0.{match[2]}") * DAY_MINUTES))
    if match := UNIX_MOMENT.fullmatch(cell):
        moment = datetime.datetime.fromtimestamp(int(match[1]), datetime.UTC)
        return Stamp(f"{moment:%Y-%m-%d}", f"{moment:%H:%M:%S}", 0)
    cell = YEAR_LAST.sub(r"\1 \3 \2", cell)
    if not (date := find_date(cell)):
        return Stamp(None, cell)
    time, offset = _without_offset((cell[: date.start()] + " " + cell[date.end() :]).strip())
    time = FRACTION.sub("", time[digit.start() :]).strip(" ,") if (digit := re.search(r"\d", time)) else ""
    if re.fullmatch(r"\d{6}(\.\d+)?", time):
        time = f"{time[:2]}:{time[2:4]}:{time[4:6]}"
    if date[0] in NO_DAYS:
        return Stamp(None, time or "00:00")
    return Stamp(date[0], time or None, offset)


def _without_offset(time: str) -> tuple[str, float]:
    match = OFFSET.search(time)
    if not match or not re.search(r"\d", time[: match.start()]) or (match[1] and not _is_offset(match, time)):
        return LOCAL_ZONE.sub("", time), math.nan
    minutes = int(match[2] or 0) * 60 + int(match[3] or 0)
    return time[: match.start()], -minutes if match[1] == "-" else minutes


def _is_offset(match: re.Match[str], time: str) -> bool:
    return bool(EXACT.search(time) or re.search("utc|gmt", match[0], re.IGNORECASE))
