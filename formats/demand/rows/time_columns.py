"""Which columns hold dates and times, by their headers and by what they hold."""

import re

from transitplan.formats.demand import words
from transitplan.formats.demand.rows.headed import Headed
from transitplan.formats.demand.rows.spans import span
from transitplan.formats.demand.words import ends_named, says, says_only
from transitplan.formats.tabular.stamps import split_stamp

ROLES = ("date", "time", "start", "end")
MOSTLY = 0.5
CLOCK_SIGN = re.compile(r"\d[:h]\d\d|\d ?[ap]\.? ?m|^\d{4} ?[-\u2013] ?\d{4}$", re.IGNORECASE)
BAND_SIGN = re.compile(r"\d ?(?:[-\u2013]|to) ?\d|^0?\d[0-5]\d$")
HALF_OF_DAY = re.compile(r"[ap]\.?m\.?", re.IGNORECASE)
ON_A_DIAL = re.compile(r"(?:0?[1-9]|1[0-2])(?::\d\d){0,2}")
BARE_NUMBER = re.compile(r"[\d.,]+")
OF_A_TIME = words.TIME | words.BAND | words.EITHER_END | words.IDENTITY | words.CARD
OF_A_TIME |= frozenset(["of", "day", "tap", "local", "utc", "beginning", "starting", "dep", "event"])
DURATION = words.MEASURE | frozenset(["wait", "waiting", "dwell", "elapsed", "headway", "running", "walk"])
DURATION_ALONE = frozenset(["travel", "trip", "journey", "ride", "run", "total", "avg", "average", "mean"])
BOOKKEEPING = frozenset(["updated", "update", "created", "modified", "edited", "edit", "loaded", "load"])
BOOKKEEPING |= {"export", "exported", "extract", "extracted", "effective", "published", "birth", "expiry"}
HOUR = frozenset(["hour", "hr", "hora", "stunde", "heure", "uur"])
NO_HOUR = words.COUNT | words.TOTAL | words.AVERAGE | words.MEASURE | {"per", "peak", "is", "ending", "rush"}
NO_HOUR |= {"boardings", "alightings", "ons", "offs", "entries", "exits"}
END_OF_BAND = frozenset(["end", "to", "until", "bis"])


def find_time_columns(table: Headed) -> None:
    """Takes the roles `date`, `time`, `end` and `am/pm`."""
    if "start" in table.columns:
        table.columns.setdefault("time", table.columns.pop("start"))
    free = [header for header in table.unread if not says(header, BOOKKEEPING)]
    times = [header for header in free if _holds_times(table, header)]
    starts = [header for header in times if ends_named(header) != ["destination"]]
    starts.sort(key=lambda header: (not _holds_dates(table, header), not ends_named(header)))
    table.guess("time", starts or times)
    if table.has("time") and not _holds_dates(table, str(table.columns["time"])):
        table.guess("date", sorted(_dated(table, free), key=lambda name: "destination" in ends_named(name)))
    elif not table.has("time"):
        table.guess("date", _dated(table, free))
    if table.has("time"):
        table.guess("end", (header for header in table.unread if _ends_a_band(header)))
        halves = (name for name in table.unread if table.share(name, HALF_OF_DAY.fullmatch) == 1)
        table.guess(
            "am/pm", halves if table.share(str(table.columns["time"]), ON_A_DIAL.fullmatch) == 1 else ()
        )


def _dated(table: Headed, headers: list[str]) -> list[str]:
    named = [header for header in headers if says(header, words.DATE) and table.values(header)]
    held = [header for header in headers if _holds_dates(table, header)]
    return [header for header in (*held, *named) if header in table.unread]


def _holds_dates(table: Headed, header: str) -> bool:
    """A bare number, such as 20260318 or a spreadsheet's 46099, is a date only under such a header."""
    numbers_count = says(header, words.DATE | words.TIME) or says_only(header, frozenset(["day", "service"]))

    def is_date(value: str) -> bool:
        return bool(split_stamp(value).day) and (numbers_count or not BARE_NUMBER.fullmatch(value))

    is_id = says(header, words.IDENTITY | words.NAME) and not numbers_count
    return not is_id and table.share(header, is_date) > MOSTLY


def _holds_times(table: Headed, header: str) -> bool:
    if _holds_dates(table, header):
        stamps = (stamp for stamp in map(split_stamp, table.values(header)) if stamp.day)
        return any((band := span(stamp.time or "0")) is None or band[0] > 0 for stamp in stamps)
    if says(header, HOUR) and not says(header, NO_HOUR):
        return table.share(header, re.compile(r"\d").search) > MOSTLY
    if says(header, DURATION) or (says(header, DURATION_ALONE) and not ends_named(header)):
        return False
    is_named = says(header, words.TIME) or says_only(header, frozenset(["start", "from"]))
    if is_named and says_only(header, OF_A_TIME) and not says(header, words.BAND | words.IDENTITY):
        return table.share(header, re.compile(r"\d").search) > MOSTLY
    is_band = says(header, words.TIME | words.BAND) and table.share(header, BAND_SIGN.search) > 0
    return (is_band or table.share(header, CLOCK_SIGN.search) > MOSTLY) and table.share(header, span) > MOSTLY


def _ends_a_band(header: str) -> bool:
    return says(header, END_OF_BAND) and says_only(header, END_OF_BAND | words.TIME | words.BAND)
