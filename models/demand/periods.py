"""Counts with times of day, as periods that are each estimated alone."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.schemas.views.demand import share_within

SHORTEST_MINUTES = 60
NOON = 12 * 60
# The other half of the day shows where passengers went only if it holds this share of the boardings.
LEAST_RETURNS = 0.25


class Period(NamedTuple):
    start: float  # NaN where the counts have no times
    end: float
    counts: pd.DataFrame
    returns: pd.DataFrame
    """The counts of those who travel back, and so get on where this period's passengers got off."""


def periods_of(counts: pd.DataFrame, first_planned: float) -> Iterator[Period]:
    """The counts' own bands, or hours if those are shorter: a stop has too few boardings in less."""
    timed = counts.dropna(subset="start")
    if len(untimed := counts[counts["start"].isna()]):
        yield Period(np.nan, np.nan, untimed, counts)
    edges = np.union1d(timed["start"], timed["end"])
    if (np.diff(edges) < SHORTEST_MINUTES).any():
        hours = np.arange(first_planned % SHORTEST_MINUTES, edges[-1], SHORTEST_MINUTES)
        edges = np.unique(np.clip([*hours, edges[0], edges[-1]], edges[0], edges[-1]))
    for start, end in pairwise(edges):
        returns = timed[(timed["start"] < NOON) != (start < NOON)]
        has_returns = returns["passengers"].sum() >= LEAST_RETURNS * timed["passengers"].sum()
        yield Period(start, end, within(timed, start, end), returns if has_returns else counts)


def within(counts: pd.DataFrame, start: float, end: float) -> pd.DataFrame:
    """Rows without times stay whole."""
    return counts.assign(passengers=counts["passengers"] * share_within(counts, start, end).fillna(1))
