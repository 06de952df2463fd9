"""Trips whose shift by a few minutes saves a vehicle."""

from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np
import pandas as pd

from transitplan.models.blocks.count import Fleet, Peak
from transitplan.models.blocks.network import Runs, pools
from transitplan.models.blocks.spans import TOLERANCE_MINUTES
from transitplan.models.blocks.turns import Floats, Ints
from transitplan.models.common.deadline import Deadline

Shift = tuple[int, float]  # a run, and by how many minutes it leaves later

MOST_TRIALS = 30


def saving_shifts(
    fleet: Fleet, runs: Runs, deadline: Deadline, allowed: Callable[[int, float], bool] | None = None
) -> Iterator[Shift]:
    """Each saves one more vehicle, on top of those before it, as a new count has shown."""
    tried: set[Shift] = set()
    moved: set[int] = set()
    peak = fleet.peak(runs)
    while True:
        open_shifts = (
            shift
            for shift in _candidates(fleet, runs, peak)
            if shift not in tried and shift[0] not in moved and (allowed is None or allowed(*shift))
        )
        for run, minutes in islice(open_shifts, MOST_TRIALS):
            if deadline():
                return
            tried.add((run, minutes))
            by = minutes * (np.arange(len(runs.start)) == run)
            shifted = runs._replace(start=runs.start + by, end=runs.end + by)
            if (after := fleet.peak(shifted)).vehicles < peak.vehicles:
                runs, peak = shifted, after
                moved.add(run)
                yield run, minutes
                break
        else:
            return


def _candidates(fleet: Fleet, runs: Runs, peak: Peak) -> list[Shift]:
    """Smallest first. Only joining a run that may close a block to one that may open one can save."""
    found: list[Shift] = []
    for members in pools(runs):
        closing, opening = members[peak.may_close[members]], members[peak.may_open[members]]
        earliest, latest = (
            _first_by_stop(closing, runs.last, runs.end),
            _first_by_stop(opening, runs.first, -runs.start),
        )
        later = _missed_by(fleet, runs, earliest, opening).min(axis=0)
        earlier = _missed_by(fleet, runs, closing, latest).min(axis=1)
        found += zip(opening.tolist(), later.tolist(), strict=True)
        found += zip(closing.tolist(), (-earlier).tolist(), strict=True)
    small = [(run, minutes) for run, minutes in found if 0 < abs(minutes) <= fleet.rules.shift_minutes]
    return sorted(
        (shift for shift in small if runs.start[shift[0]] + shift[1] >= 0), key=lambda shift: abs(shift[1])
    )


def _first_by_stop(chosen: Ints, stops: Ints, times: Floats) -> Ints:
    return pd.Series(times[chosen], chosen).groupby(stops[chosen]).idxmin().to_numpy()


def _missed_by(fleet: Fleet, runs: Runs, before: Ints, after: Ints) -> Floats:
    """In whole minutes, as timetables are."""
    ready = runs.end[before, None] + fleet.least_minutes(runs.last[before], runs.first[after])
    return np.ceil(ready - runs.start[after] - TOLERANCE_MINUTES)
