"""Each trip's rides from one station to the next."""

import numpy as np
import pandas as pd

from transitplan.formats.gtfs.geometry import km_between
from transitplan.formats.gtfs.service.day import Day

# Keeps the shares of a time defined where stops have no place, or the same one.
LEAST_KM = 1e-6


def hops_of(day: Day) -> pd.DataFrame:
    """Of the feed's trips, in order of travel, each with its `runs` in the window and its `day_runs`.

    `dwell_minutes` is the stand before the ride, and blank at a trip's first stop. Times in whole minutes
    make short hops take none, so those share the next one's `minutes`. For `road_minutes`, so do hops whose
    time the feed leaves blank: a new line must not gain from a long hop that was timed like a short one.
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
    takes_time = hops["minutes"] > 0
    return hops.assign(
        minutes=_shared_by_distance(hops, takes_time),
        road_minutes=_shared_by_distance(hops, takes_time & calls.loc[hops.index, "timed"]),
    ).join(by_source, on="trip_id")


def mean_of(hops: pd.DataFrame, column: str, by: list[str]) -> pd.Series:
    """Over the runs in the window, or over the day's where it has none."""
    known = hops.dropna(subset=column)
    weights = known[["runs", "day_runs"]].astype(float)
    groups = [known[name] for name in by]
    means = weights.mul(known[column], axis=0).groupby(groups).sum() / weights.groupby(groups).sum()
    return means["runs"].fillna(means["day_runs"]).rename(column)


def _shared_by_distance(hops: pd.DataFrame, closes: pd.Series) -> pd.Series:
    """The minutes of each stretch, up to a hop that `closes` it. Those after a trip's last belong to that."""
    closing = hops.index.to_series().where(closes).groupby(hops["trip_id"])
    stretch = closing.bfill().fillna(closing.ffill())
    km = pd.Series(np.where(hops["km"] > 0, hops["km"], LEAST_KM), hops.index)
    share = km / km.groupby(stretch).transform("sum")
    return (share * hops["minutes"].groupby(stretch).transform("sum")).fillna(hops["minutes"])
