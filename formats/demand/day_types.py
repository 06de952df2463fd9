"""Labels such as Weekday, Sat or Mon-Fri, and which of several is meant for a date."""

import datetime
import re
from collections.abc import Iterable

from transitplan.formats.demand.words import DAYS, SHORT_DAYS, words_of

RANGE = re.compile(r"[-\u2013]|\b(?:to|through|thru|bis|a|au)\b", re.IGNORECASE)
NEGATIONS = {"non", "not", "no"}
WEEK = frozenset(range(7))
# WE is the weekend as often as Wednesday, and so fits both.
ABBREVIATIONS = {word: frozenset([day]) for word, day in SHORT_DAYS.items()} | {
    "we": frozenset([2, 5, 6]),
    "wk": DAYS["weekday"],
    "mf": DAYS["weekday"],
    "so": DAYS["sunday"],
}


def weekdays_of(label: str) -> frozenset[int] | None:
    """The days of the week that it names, Monday being 0. None if it is no kind of day."""
    words = words_of(re.sub("(?i)^m-f$", "mf", label))
    names = DAYS | ABBREVIATIONS if ABBREVIATIONS.keys() >= set(words) else DAYS
    if not (named := [names[word] for word in words if word in names]):
        return None
    days = frozenset[int]().union(*named)
    if len(named) == len(days) == 2 and RANGE.search(label):
        days |= frozenset(range(min(named[0]), min(named[1])))
    return WEEK - days if days and NEGATIONS.intersection(words) else days


def are_day_types(labels: Iterable[str]) -> bool:
    return len({weekdays_of(label) for label in labels} - {None}) > 1


def fitting(labels: Iterable[str], day: datetime.date) -> list[str]:
    return [label for label in labels if day.weekday() in (weekdays_of(label) or ())]
