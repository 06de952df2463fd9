"""Demand that is too fine for a search to score thousands of times, made coarser."""

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.schemas.views.demand import PAIR

MERGING_MINUTES = (1, 2, 3, 4, 5, 6, 8, 10)


def with_fewer_places(pairs: pd.DataFrame, walks: pd.DataFrame, most: int) -> pd.DataFrame:
    """Quiet stops are merged into busier ones, over the shortest walk that leaves no more than `most`."""
    busy = pd.concat([pairs.groupby(end)["passengers"].sum() for end in PAIR])
    if max(pairs[end].nunique() for end in PAIR) <= most:
        return pairs
    order = busy.groupby(level=0).sum().sort_values(ascending=False, kind="stable").index
    walks = walks[walks["tail"].isin(order) & walks["head"].isin(order)].sort_values("minutes")
    for minutes in MERGING_MINUTES:
        near = walks[walks["minutes"] <= minutes].groupby("tail")["head"].agg(list).to_dict()
        centres: set[int] = set()
        centre_of = {}
        for stop in order:
            centre_of[stop] = next((other for other in near.get(stop, ()) if other in centres), stop)
            centres.add(centre_of[stop])
        if len(centres) <= most:
            break
    merged = pairs.assign(**{end: pairs[end].map(centre_of) for end in PAIR})
    return merged[merged["origin"] != merged["destination"]].groupby(PAIR, as_index=False).sum()


def with_fewer_pairs(pairs: pd.DataFrame, most: int, random: np.random.Generator) -> pd.DataFrame:
    """A systematic sample in proportion to the passengers, which keeps each origin's total."""
    if len(pairs) <= most:
        return pairs
    pairs = pairs.iloc[random.permutation(len(pairs))].sort_values("origin", kind="stable")
    passengers = pairs["passengers"].to_numpy()
    unit = _sampling_unit(passengers, most)
    drawn = np.floor(np.cumsum(np.minimum(passengers / unit, 1)) + random.random())
    return pairs.assign(passengers=np.maximum(passengers, unit))[np.diff(drawn, prepend=0) > 0]


def _sampling_unit(passengers: Array, count: int) -> float:
    """The passengers for which a drawn pair stands. Larger pairs are certain, and stand for themselves."""
    falling = np.sort(passengers)[::-1]
    units = np.cumsum(falling[::-1])[::-1][:count] / np.arange(count, 0, -1)
    return float(units[np.argmax(falling[:count] <= units)])
