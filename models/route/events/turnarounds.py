"""Turnarounds, which close every vehicle's cycle."""

from collections import defaultdict

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from transitplan.models.blocks import Fleet
from transitplan.models.route.events.clock import Clock
from transitplan.models.route.events.repetitions import enumerate_copies
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


def turnarounds(events: pd.DataFrame, tables: Tables, clock: Clock, settings: Settings) -> pd.DataFrame:
    """One for each trip: from its `repetition` to the `to_repetition` that its vehicle runs next."""
    patterns = events.groupby("pattern", as_index=False).agg(
        **{name: (name, "first") for name in ("line_id", "route_id", "mode", "repetitions")},
        start=("stop_id", "first"),
        end=("stop_id", "last"),
        departure=("event_id", "first"),
        arrival=("event_id", "last"),
        duration=("lower", "sum"),
    )
    least = _least_units(patterns, Fleet(tables, settings), clock)
    repetitions = patterns["repetitions"].to_numpy()
    pattern, repetition = enumerate_copies(repetitions)

    opposite = _opposites(patterns, "line_id", np.arange(len(patterns)))
    in_route = (opposite == patterns.index) & patterns["route_id"].duplicated(keep=False).to_numpy()
    opposite = _opposites(patterns[~in_route], "mode", opposite)
    # The vehicle comes back so many repetitions later that the fewest suffice.
    busy = patterns["duration"].to_numpy() + least[patterns.index, opposite]
    cycle = busy + np.where(opposite == patterns.index, 0, busy[opposite])
    shift = np.where(opposite <= patterns.index, -(-cycle * repetitions // clock.period), 0)
    first_trip = repetitions.cumsum() - repetitions
    following = first_trip[opposite[pattern]] + (repetition + shift[pattern]) % repetitions[pattern]

    for _, members in patterns[in_route].groupby(["route_id", "mode"]):
        trips = np.flatnonzero(np.isin(pattern, members.index))
        following[trips] = trips[linear_sum_assignment(least[np.ix_(pattern[trips], pattern[trips])])[1]]
    lower = least[pattern, pattern[following]]
    return pd.DataFrame(
        {
            "type": "turnaround",
            "from_event": patterns["arrival"].to_numpy()[pattern],
            "to_event": patterns["departure"].to_numpy()[pattern[following]],
            "lower": lower,
            "upper": lower + clock.period - 1,
            "repetition": repetition,
            "to_repetition": repetition[following],
        }
    )


def _least_units(patterns: pd.DataFrame, fleet: Fleet, clock: Clock) -> np.ndarray:
    """From the end of each pattern to the start of each. Where no way is known, as long as the trip takes."""
    ends = fleet.rows(patterns["end"])
    empty = fleet.empty_minutes(ends, fleet.rows(patterns["start"]))
    own = patterns[["duration"]].to_numpy() / clock.units_per_minute
    return clock.units_up(fleet.turnaround[ends, None] + np.where(np.isfinite(empty), empty, own))


def _opposites(patterns: pd.DataFrame, shared: str, opposite: np.ndarray) -> np.ndarray:
    """Pairs those that still are their own opposite with an equally frequent way back that shares this."""
    opposite = opposite.copy()
    unpaired: defaultdict[tuple[object, ...], list[int]] = defaultdict(list)
    for each in patterns[opposite[patterns.index] == patterns.index].itertuples():
        kind = (getattr(each, shared), each.repetitions)
        if each.start != each.end and (ways_back := unpaired[*kind, each.end, each.start]):
            other = ways_back.pop()
            opposite[each.Index], opposite[other] = other, each.Index
        else:
            unpaired[*kind, each.start, each.end].append(each.Index)
    return opposite
