"""When a day's trips set out: a row for each departure, also of a trip that repeats at a headway."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from transitplan.formats import limits
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.window import Window
from transitplan.formats.tabular.clocks import DAY_MINUTES
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings.section import format_clock

DAY_SUFFIXES = {-1: "@day-before", 0: "", 1: "@day-after"}


def neighbouring_days(window: Window) -> tuple[int, ...]:
    """Yesterday's trips run on past 24:00, and so may the window."""
    return (-1, 0, 1) if window.end > DAY_MINUTES else (-1, 0)


def of_neighbouring_day(trip_ids: pd.Index) -> np.ndarray:
    return np.asarray(trip_ids.str.endswith((DAY_SUFFIXES[-1], DAY_SUFFIXES[1])))


def departures(
    running: Mapping[int, pd.DataFrame], calls: pd.DataFrame, feed: Feed, window: Window
) -> pd.DataFrame:
    """All of the date's own, and those of the neighbouring days that reach into the window."""
    starts, parts = _starts(calls, feed), []
    for day, listed in running.items():
        trips = listed.drop_duplicates("trip_id").merge(starts)
        start = trips["start"] + day * DAY_MINUTES
        trips = trips.assign(
            source=trips["trip_id"],
            trip_id=trips["trip_id"] + trips["suffix"] + DAY_SUFFIXES[day],
            block_id=trips["block_id"] + DAY_SUFFIXES[day],
            day=day,
            start=start,
            shift=start - trips["written_start"],
            in_window=start.between(window.start, window.end, inclusive="left"),
        )
        reaches_in = (start + trips["minutes"] > window.start) & (start < window.end)
        parts.append(trips[reaches_in | trips["in_window"]] if day else trips)
    return pd.concat(parts, ignore_index=True).drop(columns=["suffix", "written_start", "minutes"])


def _starts(calls: pd.DataFrame, feed: Feed) -> pd.DataFrame:
    times = calls["departure_time"].fillna(calls["arrival_time"]).groupby(calls["trip_id"])
    written = pd.DataFrame({"written_start": times.first(), "minutes": (times.last() - times.first())})
    written["minutes"] += DAY_MINUTES * (written["minutes"] < 0)
    if written["minutes"].isna().all():
        remedy = "Give a feed with a timetable; service on demand cannot be imported."
        raise InputError(Fault("no trip has times", remedy, feed.file(tables.STOP_TIMES)))
    if untimed := written["minutes"].isna().sum():
        feed.notes.append(f"{untimed:,} trip(s) have no times, like those run on demand, and are left out.")
    repeats = _repeats(times.size()[written["minutes"].notna()], feed)
    starts = written.dropna().reset_index().merge(repeats, how="left")
    return starts.assign(
        start=starts["start"].fillna(starts["written_start"]),
        repeats=starts["start"].notna(),
        suffix=("@" + starts["start"].map(format_clock, na_action="ignore").astype("str")).fillna(""),
    )


def _repeats(sizes: pd.Series, feed: Feed) -> pd.DataFrame:
    """From each `start_time` until before its `end_time`, whether or not the times are exact."""
    file = feed.file(tables.FREQUENCIES)
    rows = feed.read_optional(tables.FREQUENCIES, lambda rows: rows["trip_id"].isin(sizes.index))
    headways, remedy = rows["headway_secs"], "Write the seconds between departures."
    refuse(faults_at(headways[~headways.between(1, 1e9)], "{} is no headway", remedy, file))
    span = rows["end_time"] - rows["start_time"]
    seconds = ((span + DAY_MINUTES * (span < 0)) * 60).round()
    counts = np.ceil(seconds / headways).clip(lower=1).astype(int)
    limits.refuse_above(
        limits.ROWS, counts @ sizes.reindex(rows["trip_id"]).to_numpy(), "calls in a day", file
    )
    rows = rows.loc[rows.index.repeat(counts)]
    start = (rows["start_time"] * 60 + rows.groupby(level=0).cumcount() * rows["headway_secs"]).round() / 60
    return rows[["trip_id"]].assign(start=start).drop_duplicates()


def without_copies(trips: pd.DataFrame, calls: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Calendars that overlap give a trip twice. Within one calendar, a twin is a second vehicle."""
    same = ["route_id", "first_stop", "last_stop", "start", "end"]
    twins = trips[trips.duplicated(same, keep=False)]
    theirs = calls[calls["trip_id"].isin(twins["source"])]
    course = theirs.groupby("trip_id")["stop_id"].agg("\n".join)
    alike = twins.assign(course=twins["source"].map(course)).groupby([*same, "course"])
    first_block = alike["block_id"].transform("first")
    other_vehicle = twins["block_id"].notna() & (twins["block_id"] != first_block)
    is_copy = (twins["service_id"] != alike["service_id"].transform("first")) & ~other_vehicle
    if copies := is_copy.sum():
        notes.append(
            f"{copies:,} trip(s) repeat those of another service_id at the same times and are left out."
        )
    if doubled := len(twins) - alike.ngroups - copies:
        notes.append(f"{doubled:,} trip(s) repeat others at the same times; each counts as a second vehicle.")
    return trips.drop(twins.index[is_copy])
