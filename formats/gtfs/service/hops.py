"""Each trip's rides from one station to the next."""

import numpy as np
import pandas as pd

from transitplan.formats.gtfs.geometry import km_between
from transitplan.formats.gtfs.service.day import Day
from transitplan.formats.gtfs.service.timing import LEAST_KM


def hops_of(day: Day) -> pd.DataFrame:
    """Of the feed's trips, in order of travel, each with its `runs` in the window and its `day_runs`.

    `dwell_minutes` is the stand before the ride, and blank at a trip's first stop.
    """
    calls, before = day.calls, day.calls.shift(1)
    is_first = calls["trip_id"] != before["trip_id"]
    hops = pd.DataFrame(
        {
            "trip_id": calls["trip_id"],
            "from_stop": before["stop_id"],
            "to_stop": calls["stop_id"],
            "minutes": calls["arrival"] - before["departure"],
            "dwell_minutes": (before["departure"] - before["arrival"]).mask(is_first.shift(fill_value=True)),
            "may_board": calls["may_board"].shift(fill_value=True),
            "may_alight": calls["may_alight"],
        }
    )[~is_first]
    by_source = day.trips.groupby("source").agg(
        route_id=("route_id", "first"),
        mode=("mode", "first"),
        runs=("in_window", "sum"),
        day_runs=("day", "size"),
    )
    hops["km"] = km_between(day.stops, hops["from_stop"], hops["to_stop"])
    return hops.assign(minutes=_without_free_rides(hops)).join(by_source, on="trip_id")


def mean_of(hops: pd.DataFrame, column: str, by: list[str]) -> pd.Series:
    """Over the runs in the window, or over the day's where it has none."""
    known = hops.dropna(subset=column)
    weights = known[["runs", "day_runs"]].astype(float)
    groups = [known[name] for name in by]
    means = weights.mul(known[column], axis=0).groupby(groups).sum() / weights.groupby(groups).sum()
    return means["runs"].fillna(means["day_runs"]).rename(column)


def _without_free_rides(hops: pd.DataFrame) -> pd.Series:
    """Times in whole minutes make short hops take none. They share a neighbour's time, by distance."""
    takes_time, trip = hops["minutes"] > 0, hops["trip_id"]
    owner = hops.index.to_series().where(takes_time)
    owner = owner.groupby(trip).bfill().fillna(owner.groupby(trip).ffill())
    km = pd.Series(np.where(hops["km"] > 0, hops["km"], LEAST_KM), hops.index)
    return (owner.map(hops["minutes"]) * km / km.groupby(owner).transform("sum")).fillna(0)
