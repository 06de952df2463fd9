"""The day's trips as they run."""

import numpy as np
import pandas as pd

from transitplan.formats.gtfs.service.day import Day
from transitplan.formats.tabular.spelling import number_key
from transitplan.schemas.tables.trips import TODAY_TRIP_STOPS, TODAY_TRIPS


def today_tables(
    day: Day, line_of: pd.DataFrame, continues_as: pd.Series, ridden: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    calls = _calls(day, ridden)
    trips = day.trips[day.trips.index.isin(calls["trip_id"].unique())].join(line_of, on="source")
    direction = trips["direction_id"].map(number_key, na_action="ignore").map({"0": 0, "1": 1})
    trips = trips.assign(
        # The departures of a trip that repeats need several vehicles.
        block_id=trips["block_id"].mask(trips["repeats"]),
        continues_as=continues_as[continues_as.isin(trips.index)].reindex(trips.index),
        headsign=trips["trip_headsign"],
        direction_id=direction,
    )
    return {
        "today_trips": TODAY_TRIPS.frame(trips.reset_index()),
        "today_trip_stops": TODAY_TRIP_STOPS.frame(calls),
    }


def _calls(day: Day, ridden: pd.DataFrame) -> pd.DataFrame:
    """Each trip's own. Of a trip that began the day before, those from midnight on."""
    written, trips = day.calls, day.trips
    hops = pd.MultiIndex.from_arrays([written["stop_id"].shift(), written["stop_id"]])
    written = written.assign(km=ridden["km"].reindex(hops).to_numpy())
    rows_of = written.groupby("trip_id").indices
    rows = [rows_of[source] for source in trips["source"]]
    trip = np.repeat(np.arange(len(trips)), [len(own) for own in rows])
    calls = (
        written.drop(columns=["trip_id", "platform", "timed"])
        .iloc[np.concatenate(rows)]
        .reset_index(drop=True)
    )
    for time in ("arrival", "departure"):
        calls[time] = ((calls[time] + trips["shift"].to_numpy()[trip]) * 60).round() / 60
    today = (calls["departure"] >= 0).to_numpy()
    kept = today & (np.bincount(trip, today)[trip] > 1)
    calls, trip = calls[kept].reset_index(drop=True), trip[kept]
    sequence = calls.groupby(trip).cumcount() + 1
    return calls.assign(
        trip_id=trips.index[trip],
        sequence=sequence,
        arrival=calls["arrival"].clip(lower=0),
        km=calls["km"].mask(sequence == 1, 0),
    )
