"""Which column counts the passengers. An id, a fare or a day's number never does."""

import math
import re
from collections.abc import Callable

from transitplan.formats.demand import words
from transitplan.formats.demand.day_types import fitting, weekdays_of
from transitplan.formats.demand.rows.headed import EACH_ROW, Headed, listed
from transitplan.formats.demand.rows.spans import Span, span
from transitplan.formats.demand.source import Reading
from transitplan.formats.demand.words import says, says_only, words_of

NUMBER = re.compile(r"[<+-]?[\d.,' ]*\d[\d.,]*(?:[eE][+-]?\d+)?")
OF_COUNTS = words.OF_COUNTS | words.COUNT | frozenset([*words.DAYS, "value"])
# Of two columns that are called just so, the earlier word wins.
PREFERRED = ("passengers", "ridership", "riders", "pax", "demand", "trips", "journeys")
# Numbers under these words count nobody. Under any other they might, so the user is asked.
NO_COUNT = words.IDENTITY | words.CARD | words.ROUTE | words.DATE | words.TIME | words.STOP | words.ZONE
NO_COUNT |= (words.MEASURE | words.LATITUDE | words.LONGITUDE) - {"amount", "load", "share", "x", "y"}
NO_COUNT |= words.SEGMENT - {"adult", "bus", "concession", "pass", "transfer", "transfers"}
NO_COUNT |= {"fid", "index", "type", "kind", "category", "unnamed"}
YEAR = re.compile(r"(?:19|20)\d\d")


def is_numeric(table: Headed, header: str) -> bool:
    return table.share(header, NUMBER.fullmatch) >= 0.5


def names_a_count(header: str, what: frozenset[str]) -> bool:
    """`what` are the words for the thing counted."""
    return says(header, what) and says_only(header, OF_COUNTS | what)


def find_count(table: Headed, role: str, what: frozenset[str], reading: Reading) -> None:
    """Takes the role if a column is named for `what`."""
    if role not in table.columns:
        _choose(table, role, [header for header in table.unread if names_a_count(header, what)], reading)


def find_passengers(table: Headed, role: str, reading: Reading) -> None:
    """Takes the role, which stays without a column where each row is one passenger."""
    find_count(table, role, words.COUNT, reading)
    if role in table.columns:
        return
    numeric = [header for header in table.unread if is_numeric(table, header)]
    _choose(table, role, [header for header in numeric if _is_a_total(table, header, numeric)], reading)
    unknown = [header for header in numeric if _may_count(header) and not _is_occasion(table, header)]
    if role not in table.columns and unknown:
        problem = f"no column is named as the {role}, and {listed(map(repr, unknown))} may or may not be"
        remedy = f"Say which is with --columns {role}=NAME, or that each row is one with {role}={EACH_ROW}."
        raise table.refusal(problem, remedy)
    table.columns.setdefault(role, None)


def has_journey_ids(table: Headed) -> bool:
    """As a list of taps has."""
    ids = words.CARD | words.IDENTITY | words.ONE_JOURNEY | {"ticket"}
    named = (header for header in table.unread if says_only(header, ids))
    return any(says(header, ids - words.IDENTITY - {"trip", "ticket"}) for header in named)


def band_columns(table: Headed, is_count: Callable[[str], bool]) -> dict[str, Span]:
    """Columns named for a time, such as `07:00-08:00` or `trips_0700`, if `is_count` accepts the rest."""
    bands = {header: band for header in table.unread if (band := _band(header, is_count))}
    starts = [header for header, band in bands.items() if math.isnan(band[1])]
    are_years = len(starts) == len(bands) and all(map(YEAR.search, starts))
    is_stray = len(starts) == len(bands) == 1 and ":" not in starts[0]
    return {} if are_years or is_stray else bands


def _band(header: str, is_count: Callable[[str], bool]) -> Span | None:
    if band := span(header):
        return band if is_count("") else None
    parts = re.fullmatch(r"(?P<word>[^\W\d_]+)[\W_]*(?P<time>.*\d.*)", header)
    for match in (parts, re.fullmatch(r"(?P<time>.*\d.*?)[\W_]+(?P<word>[^\W\d_]+)", header)):
        if match and is_count(match["word"]) and (band := span(match["time"])):
            return band
    return None


def _may_count(header: str) -> bool:
    """`Number` alone is a count as often as an id."""
    is_vague = says_only(header, frozenset(["no", "nr", "num", "number"]))
    return is_vague or says(header, words.COUNT | words.TOTAL | words.AVERAGE) or not says(header, NO_COUNT)


def _is_a_total(table: Headed, header: str, numeric: list[str]) -> bool:
    """Such as `Total` or `Avg weekday`. In a list of taps, `value` and `total` are more likely a fare."""
    if not says_only(header, OF_COUNTS) or has_journey_ids(table):
        return False
    if weekdays_of(header) is not None and not says(header, words.AVERAGE):
        return sum(weekdays_of(other) is not None for other in numeric) > 1 or not _is_occasion(table, header)
    return says(header, words.AVERAGE | words.TOTAL | {"value"})


def _is_occasion(table: Headed, header: str) -> bool:
    if weekdays_of(header) is not None:
        return words_of(header) == ("weekday",) and table.share(header, re.compile("[0-7]").fullmatch) == 1
    return says_only(header, words.OCCASION | words.BAND | {"of"})


def _choose(table: Headed, role: str, candidates: list[str], reading: Reading) -> None:
    candidates = [header for header in candidates if table.values(header)] or candidates
    narrowed = fitting(candidates, reading.day) or [name for name in candidates if weekdays_of(name) is None]
    narrowed = narrowed or candidates
    plain = [header for word in PREFERRED for header in narrowed if words_of(header) == (word,)]
    narrowed = plain[:1] or [header for header in narrowed if says(header, words.TOTAL)] or narrowed
    if len(narrowed) > 1:
        problem = f"each of {listed(map(repr, narrowed))} could be the {role}"
        raise table.refusal(problem, f"Choose one with --columns {role}=NAME.")
    table.guess(role, narrowed)
