"""A plan as a GTFS feed."""

import datetime
import re
import zoneinfo
from pathlib import Path

import pandas as pd

from transitplan.formats.export.blocks import blocks
from transitplan.formats.export.contents import stop_names
from transitplan.formats.export.positions import positions
from transitplan.formats.export.service_day import USUAL_END, USUAL_START, day_calls
from transitplan.formats.gtfs.modes import BASIC
from transitplan.formats.gtfs.tables import WEEKDAYS
from transitplan.formats.zip_or_folder import write_files
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.plan import Plan
from transitplan.schemas.settings.section import parse_clock
from transitplan.schemas.views.network import directed_links

ROUTE_TYPES = {"bus": 3} | {mode: code for code, mode in sorted(BASIC.items(), reverse=True)}
AGENCY_ID, SERVICE_ID = "1", "daily"
TRANSFER_WITH_LEAST_TIME = 2
MOST_DAYS = 3660


def write(
    plan: Plan,
    path: Path,
    *,
    start: str = USUAL_START,
    end: str = USUAL_END,
    first_date: datetime.date | str | None = None,
    days: int = 365,
    timezone: str = "UTC",
    agency: str | None = None,
    agency_url: str = "https://example.com",
) -> tuple[str, ...]:
    """To a zip or a folder. The same service runs on `days` days from `first_date`, by default today."""
    first_date = str(first_date or datetime.date.today())
    calendar = _calendar(first_date, days)
    agencies = _agency(agency or plan.settings.name or plan.name, agency_url, timezone)
    calls, day_notes = day_calls(plan, _clock(start), _clock(end))
    calls, (places, place_notes) = calls[~calls["skipped"]], positions(plan)
    served = places[places.index.isin(calls["stop_id"].unique())]
    routes = calls.drop_duplicates("line_id")
    feed = {
        "agency": agencies,
        "calendar": calendar,
        "stops": _stops(served, plan),
        "routes": _routes(routes),
        "trips": _trips(calls, plan),
        "stop_times": _stop_times(calls),
        "transfers": _transfers(served.index, plan),
    }
    files = {
        f"{name}.txt": table.to_csv(index=False, lineterminator="\n").encode()
        for name, table in feed.items()
        if len(table)
    }
    write_files(files, path)
    dates = f"Service runs on {days} day(s) from {first_date}, in the time zone {timezone}."
    other_modes = sorted(set(routes["mode"]) - set(ROUTE_TYPES))
    return (*day_notes, dates, *place_notes, *(f"The mode {mode} is written as bus." for mode in other_modes))


def _clock(text: str) -> float:
    try:
        return parse_clock(text)
    except ValueError:
        raise InputError(Fault(f"{text!r} is not a time of day", "Write it as HH:MM.")) from None


def _calendar(first_date: str, days: int) -> pd.DataFrame:
    if not 1 <= days <= MOST_DAYS:
        raise InputError(Fault(f"the service cannot run for {days} days", f"Give 1 to {MOST_DAYS:,}."))
    try:
        first = datetime.date.fromisoformat(first_date)
        last = first + datetime.timedelta(days - 1)
    except (ValueError, OverflowError):
        raise InputError(Fault(f"{first_date!r} is not a date", "Write it as YYYY-MM-DD.")) from None
    dates = {"start_date": f"{first:%Y%m%d}", "end_date": f"{last:%Y%m%d}"}
    return pd.DataFrame([{"service_id": SERVICE_ID, **dict.fromkeys(WEEKDAYS, 1), **dates}])


def _agency(name: str, url: str, timezone: str) -> pd.DataFrame:
    if timezone not in (known := zoneinfo.available_timezones() | {"UTC"}):
        remedy = f"{did_you_mean(timezone, known)}Give one such as Europe/Madrid."
        raise InputError(Fault(f"unknown time zone {timezone!r}", remedy))
    if not re.fullmatch(r"https?://\S+\.\S+", url):
        raise InputError(Fault(f"{url!r} is not a web address", "Write it in full, starting with https://."))
    agency = {"agency_name": _one_line(name), "agency_url": url, "agency_timezone": timezone}
    return pd.DataFrame([{"agency_id": AGENCY_ID, **agency}])


def _stops(places: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    names = stop_names(plan)[places.index].map(_one_line)
    stops = pd.DataFrame({"stop_name": names, "stop_lat": places["lat"], "stop_lon": places["lon"]})
    return stops.reset_index(names="stop_id")


def _routes(lines: pd.DataFrame) -> pd.DataFrame:
    route_type = lines["mode"].map(ROUTE_TYPES).fillna(ROUTE_TYPES["bus"]).astype(int)
    ids = {"route_id": lines["line_id"], "agency_id": AGENCY_ID, "route_short_name": lines["line_id"]}
    return pd.DataFrame({**ids, "route_type": route_type})


def _trips(calls: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    last = calls.drop_duplicates("trip", keep="last").set_index("trip")
    return pd.DataFrame(
        {
            "route_id": last["line_id"],
            "service_id": SERVICE_ID,
            "trip_id": last.index + 1,
            "trip_headsign": last["stop_id"].map(stop_names(plan).map(_one_line)),
            "direction_id": last["direction"],
            "block_id": blocks(calls, plan),
        }
    )


def _stop_times(calls: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "trip_id": calls["trip"] + 1,
            "arrival_time": _times(calls["arrival"]),
            "departure_time": _times(calls["departure"]),
            "stop_id": calls["stop_id"],
            "stop_sequence": calls.groupby("trip").cumcount() + 1,
        }
    )


def _transfers(served: pd.Index, plan: Plan) -> pd.DataFrame:
    walks = directed_links(plan.tables["links"], "walk")
    walks = walks[walks["from_stop"].isin(served) & walks["to_stop"].isin(served)]
    ends = {"from_stop_id": walks["from_stop"], "to_stop_id": walks["to_stop"]}
    seconds = (walks["minutes"] * 60).round().astype(int)
    return pd.DataFrame({**ends, "transfer_type": TRANSFER_WITH_LEAST_TIME, "min_transfer_time": seconds})


def _times(minutes: pd.Series) -> pd.Series:
    seconds = (minutes * 60).round().astype(int)
    return seconds.map({at: f"{at // 3600:02}:{at // 60 % 60:02}:{at % 60:02}" for at in seconds.unique()})


def _one_line(text: str) -> str:
    return " ".join(text.split())
