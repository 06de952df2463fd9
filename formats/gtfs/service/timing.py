"""A feed's stop times as calls at stations, each with a time, and none before the last."""

import numpy as np
import pandas as pd

from transitplan.formats.tabular.clocks import DAY_MINUTES
from transitplan.formats.tabular.spelling import number_key

FORBIDDEN = ("1", "true")
TIMES = ["arrival", "departure"]


def timed_calls(stop_times: pd.DataFrame, stops: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """`platform` is the feed's stop. A call at which nobody may board or alight is left out."""
    arrival = stop_times["arrival_time"].fillna(stop_times["departure_time"])
    calls = stop_times[["trip_id", "stop_id"]].assign(
        arrival=arrival,
        departure=stop_times["departure_time"].fillna(arrival),
        may_board=_allowed(stop_times["pickup_type"]),
        may_alight=_allowed(stop_times["drop_off_type"]),
    )
    calls = _interpolated(_forwards(calls, notes))
    if untimed := calls["arrival"].isna().sum():
        notes.append(f"{untimed:,} call(s) before a trip's first time or after its last are left out.")
    calls = _at_stations(calls[calls["may_board"] | calls["may_alight"]].dropna(subset="arrival"), stops)
    calls = calls[calls["trip_id"].duplicated(keep=False)]
    if short := stop_times["trip_id"].nunique() - calls["trip_id"].nunique():
        notes.append(f"{short:,} trip(s) serve fewer than two stations and are left out.")
    return calls.assign(**(calls[TIMES] * 60).round() / 60)


def _allowed(types: pd.Series) -> pd.Series:
    return ~types.isin([cell for cell in types.dropna().unique() if number_key(cell).lower() in FORBIDDEN])


def _forwards(calls: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Some feeds go from 23:59 to 00:01 where they should write 24:01."""
    timed = calls.dropna(subset="arrival")
    trip = pd.factorize(timed["trip_id"])[0].repeat(len(TIMES))
    times = pd.Series(timed[TIMES].to_numpy().ravel())
    times += DAY_MINUTES * (times.groupby(trip).diff() < -DAY_MINUTES / 2).groupby(trip).cumsum()
    latest = times.groupby(trip).cummax()
    if backwards := len(np.unique(trip[times < latest])):
        notes.append(
            f"{backwards:,} trip(s) reach a stop before they leave the last; such rides count as 0 minutes."
        )
    return calls.assign(**pd.DataFrame(latest.to_numpy().reshape(-1, len(TIMES)), timed.index, TIMES))


def _interpolated(calls: pd.DataFrame) -> pd.DataFrame:
    """Blank times are spread evenly over the stops between those that are `timed`."""
    calls = calls.assign(timed=calls["arrival"].notna())
    if calls["timed"].all():
        return calls
    trip, along = calls["trip_id"], pd.Series(np.arange(len(calls)), calls.index)
    marks = along.where(calls["timed"]).groupby(trip)
    share = (along - marks.ffill()) / (marks.bfill() - marks.ffill())
    left = calls["departure"].groupby(trip).ffill()
    estimate = left + share * (calls["arrival"].groupby(trip).bfill() - left)
    return calls.fillna(dict.fromkeys(TIMES, estimate))


def _at_stations(calls: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """Successive calls at one station become one."""
    station = calls["stop_id"].map(stops["station"]).astype("str")
    calls = calls.assign(platform=calls["stop_id"], stop_id=station)
    place = calls[["trip_id", "stop_id"]]
    arrives = (place != place.shift()).any(axis=1)
    merged = calls.groupby(arrives.cumsum())[["departure", "may_board", "may_alight"]].max()
    return calls[arrives].assign(**merged.set_axis(calls.index[arrives]))
