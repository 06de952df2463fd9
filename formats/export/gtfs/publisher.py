"""Who runs the feed's service, and on which days."""

import datetime
import re
import zoneinfo

import pandas as pd

from transitplan.formats.export.contents import one_line
from transitplan.formats.gtfs.tables import WEEKDAYS
from transitplan.formats.tabular.dates import DAY, dates
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.plan import Plan
from transitplan.schemas.tables.feed import AGENCIES, SERVICE_DAY

SERVICE_ID, AGENCY_ID = "daily", "1"
USUAL_DAYS, MOST_DAYS = 365, 3660
USUAL_URL, USUAL_TIMEZONE = "https://example.com", "UTC"
URL, LANGUAGE = r"https?://\S+\.\S+", r"[A-Za-z]{2,3}(-[A-Za-z0-9]{2,8})*"


def calendar(
    plan: Plan, first_date: datetime.date | str | None, days: int | None, notes: list[str]
) -> pd.DataFrame:
    """By default it has the imported day, on which the plan was judged, and a year from now."""
    if days is not None and not 1 <= days <= MOST_DAYS:
        raise InputError(Fault(f"the service cannot run for {days} days", f"Give 1 to {MOST_DAYS:,}."))
    try:
        included = [datetime.date.fromisoformat(str(first_date))] if first_date else _usual_days(plan)
        first = included[0] if days else min(included)
        last = first + (days - 1) * DAY if days else max(included) + (USUAL_DAYS - 1) * DAY
    except (ValueError, OverflowError):
        raise InputError(Fault(f"{first_date!r} is not a date", "Write it as YYYY-MM-DD.")) from None
    notes.append(f"The same service runs on every day from {first} to {last}; --date and --days change that.")
    span = {"start_date": f"{first:%Y%m%d}", "end_date": f"{last:%Y%m%d}"}
    return pd.DataFrame([{"service_id": SERVICE_ID, **dict.fromkeys(WEEKDAYS, 1), **span}])


def _usual_days(plan: Plan) -> list[datetime.date]:
    written = plan.tables.get("service_day", SERVICE_DAY.frame())["date"].head(1)
    try:
        return [*dates(written, "table service_day"), datetime.date.today()]
    except InputError:
        remedy = "Give the first day with --date, or write it as YYYY-MM-DD in the scenario."
        raise InputError(Fault(f"{written.iloc[0]!r} in service_day is no clear date", remedy)) from None


def agencies(
    plan: Plan, name: str | None, url: str | None, timezone: str | None, notes: list[str]
) -> pd.DataFrame:
    """The scenario's, or the one that is named. The first runs the routes that name none."""
    known_zones = zoneinfo.available_timezones() | {USUAL_TIMEZONE}
    if timezone is not None and timezone not in known_zones:
        remedy = f"{did_you_mean(timezone, known_zones)}Give one such as Europe/Madrid."
        raise InputError(Fault(f"unknown time zone {timezone!r}", remedy))
    if url is not None and not re.fullmatch(URL, url):
        raise InputError(Fault(f"{url!r} is not a web address", "Write it in full, starting with https://."))
    rows = plan.tables.get("agencies", AGENCIES.frame())
    rows = rows if len(rows) else AGENCIES.frame({"agency_id": [AGENCY_ID]})
    zones, languages = rows["timezone"], rows["language"].dropna()
    timezone = timezone or next(iter(zones[zones.isin(known_zones)]), USUAL_TIMEZONE)
    notes.append(f"Times are in the time zone {timezone}.")
    if name:
        rows = rows.head(1).assign(name=name)
    urls = rows["url"].mask(rows["url"].str.startswith("www."), "https://" + rows["url"])
    return pd.DataFrame(
        {
            "agency_id": rows["agency_id"],
            "agency_name": one_line(rows["name"].fillna(plan.settings.name or plan.name)),
            "agency_url": url or urls.where(urls.str.fullmatch(URL), USUAL_URL),
            "agency_timezone": timezone,
            "agency_lang": next(iter(languages[languages.str.fullmatch(LANGUAGE)]), None),
        }
    )


def feed_info(operators: pd.DataFrame, days: pd.DataFrame) -> pd.DataFrame:
    """Empty unless the language is known, which the file requires."""
    names = {
        "agency_name": "feed_publisher_name",
        "agency_url": "feed_publisher_url",
        "agency_lang": "feed_lang",
    }
    rows = operators.head(1)[list(names)].rename(columns=names).dropna()
    return rows.assign(
        feed_contact_url=rows["feed_publisher_url"],
        feed_start_date=days["start_date"].item(),
        feed_end_date=days["end_date"].item(),
    )
