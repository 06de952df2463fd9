"""Times of day as people and spreadsheets write them."""

import math
import re

import pandas as pd

DAY_MINUTES = 1440
# Excel gives a time the date of its day 0, and one past 24:00 that of its day 1. pandas writes the days.
CLOCK = re.compile(
    r"(?:(?:1899-12-3[01]|1900-01-0(?P<days>[012]))[ T]|(?P<whole_days>[012]) days?,? )?"
    r"(?P<hours>\d{1,3})(?:[:h](?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?|(?=\s*[ap]))"
    r"(?:\s*(?:(?P<half>[ap])(?:\.?\s?m\.?)?|uhr|h|hrs))?",
    re.IGNORECASE,
)


def clocks(text: pd.Series) -> pd.Series:
    """Minutes after midnight; NaN where unreadable."""
    distinct = text.dropna().unique()
    minutes = {cell: clock_minutes(cell) for cell in distinct}
    bare = {cell: float(cell.replace(",", ".")) for cell in distinct if re.fullmatch(r"\d+([.,]\d+)?", cell)}
    if bare and max(bare.values()) < 2 and any(value % 1 for value in bare.values()):
        # A spreadsheet's time without its format is a fraction of the day.
        minutes |= {cell: round(value * DAY_MINUTES * 60) / 60 for cell, value in bare.items()}
    return text.map(minutes).astype(float)


def clock_minutes(text: str) -> float:
    if text == "1900-01-01":
        return DAY_MINUTES
    if not (match := CLOCK.fullmatch(text)):
        return math.nan
    hours = int(match["hours"])
    if match["half"]:
        hours = hours % 12 + 12 * (match["half"] in "pP") if hours <= 12 else hours
    days = int(match["days"] or match["whole_days"] or 0)
    whole = days * DAY_MINUTES + hours * 60 + int(match["minutes"] or 0)
    return whole + round(float(match["seconds"] or 0)) / 60
