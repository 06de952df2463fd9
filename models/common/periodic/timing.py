"""Choosing when the runs of a route start."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.labels import BLOCK
from transitplan.models.common.periodic.routes import Garage
from transitplan.models.common.periodic.service import TICKS_PER_MINUTE, Ticks
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.window import score_window

# Trips start on whole minutes, unless they follow each other more closely than this.
SHORT_HEADWAY_TICKS = 40


def first_starts(ticks: Ticks, trips: int, random: np.random.Generator) -> Array:
    """Times for a run's first trip: all that differ, or as many as can be priced at once."""
    headway = ticks.period / trips
    grain = TICKS_PER_MINUTE if headway >= SHORT_HEADWAY_TICKS else TICKS_PER_MINUTE // 2
    firsts, most = np.arange(0, headway, grain).astype(np.int32), max(2 * BLOCK // trips, 1)
    return firsts if len(firsts) <= most else random.choice(firsts, most, replace=False)


def choose_timings(
    garage: Garage,
    calls: Sequence[Array],
    timings: Sequence[Array],
    worths: Sequence[Array],
    vehicle_price: float,
) -> list[int]:
    """For each run, the row of its timings that is worth most, less the vehicles that it keeps standing."""
    if len(calls) == 1 or timings[0].shape[1] != timings[1].shape[1]:
        return [int(np.argmax(worth)) for worth in worths]
    vehicles = garage.own_vehicles(calls, [starts[:, 0] for starts in timings], timings[0].shape[1])
    both = worths[0][:, None] + worths[1] - vehicle_price * vehicles
    return [int(row) for row in np.unravel_index(np.argmax(both), both.shape)]


def todays_departures(tables: Tables, settings: Settings, patterns: pd.DataFrame) -> pd.Series:
    """For each pattern, the minute of the period at which today's trips of its line usually set out."""
    if "today_trips" not in tables:
        return pd.Series(np.nan, patterns.index)
    first = tables["today_trip_stops"].sort_values("sequence").drop_duplicates("trip_id")
    trips = tables["today_trips"][["trip_id", "line_id"]].merge(first[["trip_id", "stop_id", "departure"]])
    start, end = score_window(tables, settings)
    trips = trips.assign(away=(trips["departure"] - (start + end) / 2).abs()).sort_values("away")
    origins = tables["pattern_stops"].sort_values("sequence").drop_duplicates("pattern_id")
    wanted = patterns[["pattern_id", "line_id"]].merge(origins[["pattern_id", "stop_id"]], how="left")
    found = wanted.merge(trips.drop_duplicates(["line_id", "stop_id"]), how="left")
    return (found["departure"].round() % settings.period_minutes).set_axis(patterns.index)
