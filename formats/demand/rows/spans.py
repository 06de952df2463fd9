"""A time of day or a band of time, as a cell or a header gives it."""

import math
import re

from transitplan.formats.tabular.clocks import DAY_MINUTES, clock_minutes

Span = tuple[float, float]  # the end is NaN where only a start is given

TIME = re.compile(
    r"(?:h|hr|hour|t|x)?[ _]?(?:(?P<hours>\d\d?)(?:[:h.u](?:(?P<minutes>[0-5]\d)"
    r"(?:[:.](?P<seconds>[0-5]\d(?:[.,:]\d+)?))?)?)?|(?P<packed>[0-4]?\d[0-5]\d))"
    r"\s*(?:(?P<half>[ap])(?:\.?\s?m\.?)?|h|hr|hrs|uhr)?"
)
UNTIL = re.compile(r"(?<=[\d.mhapr])(?:\s*[-\u2013\u2014~]\s*|[ _]*(?:to|bis|until)[ _]*|_| [aà] )(?=[h\d])")
OPEN_START = re.compile(r"(?:before|until|up to|pre|vor|bis|<=?)[ _-]*(.+)")
OPEN_END = re.compile(r"(?:after|from|post|ab|nach|>=?)[ _-]*(.+)|(.+?) ?(?:\+|and later|onwards?)")
# As in "AM peak (07:00-09:00)".
NAMED_BAND = re.compile(r"[^\d(]*\((.*\d.*)\)|[^\d:]{4,}:? (\d.*[-\u2013].*)")
NAMED_TIMES = {"noon": "12pm", "midnight": "12am"}
HALF_DAY = DAY_MINUTES // 2
LAST_HOUR = 30


def span(text: str) -> Span | None:
    """From `7`, `h07`, `0700`, `07:00`, `7 AM`, `07:00-09:00`, `7-9 PM`, `after 22:00` and the like."""
    text = re.sub("noon|midnight", lambda word: NAMED_TIMES[word[0]], text.casefold()).removesuffix(".0")
    if match := OPEN_START.fullmatch(text):
        return _closed(0, _minutes(match[1]))
    if band := _band(text):
        return band
    if (match := OPEN_END.fullmatch(text)) and (start := _minutes(match[1] or match[2])) >= 0:
        return start, max(DAY_MINUTES, start + 60)
    if (match := NAMED_BAND.fullmatch(text)) and (band := _band(match[1] or match[2])):
        return band
    return (start, math.nan) if (start := _minutes(text)) >= 0 else None


def until(start: float, end: float) -> float:
    """07:00 to 07:59 is a whole hour, and 23:00 to 01:00 passes midnight."""
    end = math.ceil(end) + (end % 5 == 4 and start % 5 == 0)
    return end if end > start else end + DAY_MINUTES


def _band(text: str) -> Span | None:
    first, *second = UNTIL.split(text.removeprefix("from "), maxsplit=1)
    # 2025-03 is a month.
    if not second or (first.isdigit() and second[0].isdigit() and (len(first) > 2) != (len(second[0]) > 2)):
        return None
    start, end = _minutes(first), _minutes(second[0])
    if _half(second[0]) and not _half(first) and start < HALF_DAY + 60:
        # In 7-9 PM and 11-1 PM, the start is the last such time before the end.
        start = (end - (end - start) % HALF_DAY) % DAY_MINUTES
    return _closed(start, end)


def _closed(start: float, end: float) -> Span | None:
    return (start, until(start, end)) if start >= 0 and end >= 0 else None


def _half(text: str) -> str | None:
    return match["half"] if (match := TIME.fullmatch(text)) else None


def _minutes(text: str) -> float:
    if not (match := TIME.fullmatch(text)):
        minutes = clock_minutes(text)
        return minutes if minutes <= 2 * DAY_MINUTES else math.nan
    hours, minutes = divmod(int(match["packed"] or 0), 100)
    hours, minutes = hours + int(match["hours"] or 0), minutes + int(match["minutes"] or 0)
    if match["half"] and hours <= 12:
        hours = hours % 12 + 12 * (match["half"] == "p")
    seconds = round(float(re.sub("[,:]", ".", match["seconds"] or "0")), 1)
    # A higher bare number counts slots or minutes.
    return hours * 60 + minutes + seconds / 60 if hours <= (LAST_HOUR if text.isdigit() else 48) else math.nan
