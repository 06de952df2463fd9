"""The joined day as tables."""

from collections import deque

import pandas as pd

from transitplan.models.blocks import count_vehicles
from transitplan.models.blocks.spans import TOLERANCE_MINUTES, trip_spans
from transitplan.models.day.draft import KEPT, Draft
from transitplan.models.day.promises import WAY
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.blocks import DAY_CHANGES
from transitplan.schemas.tables.trips import TRIP_STOPS, TRIPS

# After a longer stand, a ring's vehicle is no longer on its way round.
LONGEST_STAND_MINUTES = 15


def day_tables(draft: Draft) -> dict[str, pd.DataFrame]:
    """`trips`, numbered in order of time, `trip_stops` and `day_changes`."""
    times, models, streams = draft.departures()
    trips = draft.models.iloc[models].reset_index(names="model")
    trips = trips.assign(trip_id=(trips.index + 1).astype(str), start=times, block_id=None)
    new_ids = trips[streams == KEPT].set_index("model")["trip_id"]
    onward = (f"{KEPT}:" + trips["continues_as"]).map(new_ids).where(streams == KEPT)
    calls = trips[["trip_id", "model", "start"]].merge(draft.calls.rename(columns={"trip_id": "model"}))
    calls = calls.assign(
        arrival=calls["arrival"] + calls["start"], departure=calls["departure"] + calls["start"]
    )
    return {
        "trips": TRIPS.frame(trips.assign(continues_as=onward)),
        "trip_stops": TRIP_STOPS.frame(calls),
        "day_changes": DAY_CHANGES.frame(_changes(draft)),
    }


def _changes(draft: Draft) -> pd.DataFrame:
    rows = []
    for stream in draft.streams:
        for trip in stream.unedited:
            shift = stream.edits.get(trip.time, 0)
            kind = "dropped" if shift is None else "shifted" if shift else "added"
            if shift != 0 or trip.added:
                rows.append((stream.line_id, stream.direction, kind, trip.time + (shift or 0), shift or 0))
    return pd.DataFrame(rows, columns=[*WAY, "kind", "departure", "minutes"])


def riding_round(day: Tables, draft: Draft, tables: Tables, settings: Settings) -> pd.DataFrame:
    """The `trips`, with each lap of a ring continuing as another wherever that costs no vehicle."""
    trips, calls = day["trips"], day["trip_stops"]
    spans, ours = trip_spans(trips, calls, tables), {stream.line_id for stream in draft.streams}
    rings = spans[(spans["first"] == spans["last"]) & spans["line_id"].isin(ours)]
    vehicles = count_vehicles(trips, calls, tables, settings) if len(rings) else 0
    for (_, stop), laps in rings.groupby(["line_id", "first"]):
        onward = _next_laps(laps, draft.fleet.turnaround[draft.fleet.rows([stop])[0]])
        linked = trips.assign(continues_as=trips["continues_as"].fillna(trips["trip_id"].map(onward)))
        if onward and count_vehicles(linked, calls, tables, settings) <= vehicles:
            trips = linked
    return TRIPS.frame(trips)


def _next_laps(laps: pd.DataFrame, turnaround: float) -> dict[str, str]:
    onward, leaving = {}, deque(zip(laps.index, laps["start"], strict=True))
    for trip_id, end in laps["end"].items():
        while leaving and leaving[0][1] < end + turnaround - TOLERANCE_MINUTES:
            leaving.popleft()
        if leaving and leaving[0][1] <= end + max(LONGEST_STAND_MINUTES, turnaround):
            onward[trip_id] = leaving.popleft()[0]
    return onward
