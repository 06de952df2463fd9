"""Whole trips in the period, for lines whose frequencies give none."""

import numpy as np
import pandas as pd

from transitplan.models.route.events.clock import nearest
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import route_ids


def repeated_patterns(tables: Tables, settings: Settings) -> pd.DataFrame:
    """The `patterns`, numbered as `pattern`, with their `trips` in the period and the nearest `repetitions`.

    Halves, which a two-hour window gives, go down on the most frequent routes until no time is added.
    """
    patterns = tables["patterns"].reset_index(drop=True).reset_index(names="pattern")
    trips = patterns["trips_per_hour"] * settings.period_minutes / 60
    patterns = patterns.assign(
        route_id=route_ids(patterns), trips=trips, repetitions=np.maximum(nearest(trips), 1)
    )
    times = tables["pattern_stops"].groupby("pattern_id")[["run_minutes", "dwell_minutes"]].sum().sum(axis=1)
    minutes = patterns["pattern_id"].map(times)
    added = minutes @ (patterns["repetitions"] - trips)
    halves = patterns[np.isclose(trips % 1, 0.5) & (trips > 1)]
    for _, alike in reversed(list(halves.groupby(["trips", "route_id"]))):
        if added > 0:
            patterns.loc[alike.index, "repetitions"] -= 1
            added -= minutes[alike.index].sum()
    return patterns


def frequency_notes(calls: pd.DataFrame) -> tuple[str, ...]:
    lines = calls[~np.isclose(calls["trips"], calls["repetitions"])].drop_duplicates("line_id")
    return tuple(
        f"A periodic timetable needs whole trips in the period, so it rounds those of {len(lines)} line(s): "
        f"line {line.line_id} runs {line.repetitions} instead of {line.trips:.3g}."
        for line in lines.head(1).itertuples()
    )
