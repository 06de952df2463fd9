"""Which services run on which day."""

import datetime

import pandas as pd

from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.tabular.dates import DAY, dates, spans
from transitplan.schemas.errors import Fault, InputError

ADDED, REMOVED = 1, 2
DAYS_SEARCHED = 1100


class Calendar:
    """Of the services that have trips."""

    def __init__(self, feed: Feed, services: pd.Series) -> None:
        self._feed = feed
        weekly = feed.read_optional(tables.CALENDAR, lambda rows: rows["service_id"].isin(services))
        first, last = (dates(weekly[end], feed.file(tables.CALENDAR)) for end in ("start_date", "end_date"))
        on_weekday = (weekly[list(tables.WEEKDAYS)] == 1).to_numpy().tolist()
        self._weekly = list(zip(weekly["service_id"], first, last, on_weekday, strict=True))
        changes = feed.read_optional(tables.CALENDAR_DATES, lambda rows: rows["service_id"].isin(services))
        days = dates(changes["date"], feed.file(tables.CALENDAR_DATES))
        self._changes = changes["service_id"].groupby([days, changes["exception_type"]]).agg(set).to_dict()
        self._limits = [*first, *last, *days]

    def services(self, day: datetime.date) -> set[str]:
        weekday = day.weekday()
        usual = {
            service for service, first, last, runs in self._weekly if runs[weekday] and first <= day <= last
        }
        return usual - self._changes.get((day, REMOVED), set()) | self._changes.get((day, ADDED), set())

    def no_service(self, day: datetime.date) -> InputError:
        """The error for a day without service, naming those that have it."""
        first, last = min(self._limits, default=day), max(self._limits, default=day)
        near = min(max(day, first), last)
        offsets = range(max((first - near).days, -DAYS_SEARCHED), min((last - near).days, DAYS_SEARCHED) + 1)
        served = [near + offset * DAY for offset in offsets if self.services(near + offset * DAY)]
        remedy = f"Choose a date that has service: {spans(served, day)}."
        if not served:
            remedy = "No date has any: the trips' services must be in calendar.txt or calendar_dates.txt."
        return InputError(Fault(f"there is no service on {day} ({day:%A})", remedy, str(self._feed.path)))
