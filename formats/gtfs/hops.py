"""Each trip's rides from one station to the next."""

import numpy as np
import pandas as pd

from transitplan.formats.gtfs.geometry import km_between
from transitplan.formats.tabular.clocks import DAY_MINUTES

NOT_SERVED = "1"


def read_hops(
    calls: pd.DataFrame, trips: pd.DataFrame, stops: pd.DataFrame, notes: list[str]
) -> pd.DataFrame:
    """In order of travel. `dwell_minutes` is the stand before the ride, and blank at a trip's first stop."""
    passed = (calls["pickup_type"] == NOT_SERVED) & (calls["drop_off_type"] == NOT_SERVED)
    calls = _timed(calls.dropna(subset="stop_id"), stops)
    if untimed := calls["arrival"].isna().sum():
        notes.append(f"{untimed:,} calls before a trip's first time or after its last are left out.")
    calls = _at_stations(calls[~passed[calls.index]].dropna(subset="arrival"), stops)
    before = calls.groupby("trip_id").shift()
    is_first = before["stop_id"].isna()
    hops = pd.DataFrame(
        {
            "trip_id": calls["trip_id"],
            "from_stop": before["stop_id"],
            "to_stop": calls["stop_id"],
            "minutes": _elapsed(before["departure"], calls["arrival"]),
            "dwell_minutes": _elapsed(before["arrival"], before["departure"]).mask(
                is_first.shift(fill_value=True)
            ),
        }
    )[~is_first].join(trips[["route_id", "runs"]], on="trip_id")
    if backwards := hops.loc[hops["minutes"] < 0, "trip_id"].nunique():
        notes.append(
            f"{backwards:,} trips reach a stop before they leave the last; such rides count as 0 minutes."
        )
    if short := len(trips) - hops["trip_id"].nunique():
        notes.append(f"{short:,} trips serve fewer than two stations and are left out.")
    return hops.assign(**hops[["minutes", "dwell_minutes"]].clip(lower=0))


def weighted_mean(hops: pd.DataFrame, column: str, by: list[str]) -> pd.Series:
    """Over all runs, not over the feed's trips: one with a headway stands for many."""
    known = hops.dropna(subset=column)
    sums = known.assign(total=known[column] * known["runs"]).groupby(by, sort=False)[["total", "runs"]].sum()
    return (sums["total"] / sums["runs"]).round(2).rename(column)


def _timed(calls: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """Blank times are spread over the distance between the timed stops around them."""
    arrival = calls["arrival_time"].fillna(calls["departure_time"])
    departure = calls["departure_time"].fillna(arrival)
    if arrival.isna().any():
        trip = calls["trip_id"]
        km = km_between(stops, calls.groupby(trip)["stop_id"].shift(), calls["stop_id"])
        along = pd.Series(np.where(km > 0, km, 1e-6), calls.index).cumsum()
        marks = along.where(arrival.notna()).groupby(trip)
        share = (along - marks.ffill()) / (marks.bfill() - marks.ffill())
        left = departure.groupby(trip).ffill()
        estimate = left + share * _elapsed(left, arrival.groupby(trip).bfill())
        arrival, departure = arrival.fillna(estimate), departure.fillna(estimate)
    return calls[["trip_id", "stop_id"]].assign(arrival=arrival, departure=departure)


def _at_stations(calls: pd.DataFrame, stops: pd.DataFrame) -> pd.DataFrame:
    """Successive calls at one station become one."""
    calls = calls.assign(stop_id=calls["stop_id"].map(stops["station"]).astype("str"))
    place = calls[["trip_id", "stop_id"]]
    arrives, leaves = ((place != place.shift(step)).any(axis=1) for step in (1, -1))
    return calls[arrives].assign(departure=calls.loc[leaves, "departure"].to_numpy())


def _elapsed(earlier: pd.Series, later: pd.Series) -> pd.Series:
    """Some feeds go from 23:59 to 00:01 where they should write 24:01."""
    minutes = later - earlier
    return minutes.mask(minutes < -DAY_MINUTES / 2, minutes + DAY_MINUTES)
