"""A periodic timetable and a short-turn schedule as calls: a row for each trip at each stop."""

import numpy as np
import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, hop_lengths, route_ids

OF_TRIP = ["trip", "line_id", "route_id", "direction", "mode", "pattern_id", "block_id"]
CALL = [*OF_TRIP, "stop_id", "arrival", "departure", "km", "may_board", "may_alight", "skipped"]


def period_calls(tables: Tables) -> pd.DataFrame:
    """One period's trips, in minutes from its start; they may run on beyond its end."""
    (clock,) = tables["clock"].itertuples()
    riding = tables["activities"][tables["activities"]["type"].isin(["drive", "wait"])]
    events = tables["events"].merge(tables["timetable"])
    events = events.sort_values(["pattern_id", "repetition", "sequence", "type"], ignore_index=True)
    trip = events.groupby(["pattern_id", "repetition"], sort=False).ngroup()
    lower = events["event_id"].map(riding.set_index("to_event")["lower"])
    steps = ((events["time"].diff() - lower) % clock.period + lower).fillna(events["time"] % clock.period)
    events = events.assign(trip=trip, minute=steps.groupby(trip).cumsum() / clock.units_per_minute)
    by_call = events.groupby(["trip", "pattern_id", "sequence"])["minute"]
    calls = by_call.agg(arrival="first", departure="last").reset_index()
    calls = calls.merge(tables["patterns"]).merge(tables["pattern_stops"])
    return calls.assign(route_id=route_ids(calls), block_id=None, skipped=False)[CALL]


def repeated_calls(calls: pd.DataFrame, period: float, start: float, end: float) -> pd.DataFrame:
    """In each period that the span touches. A period starts at midnight."""
    periods = np.arange(start // period, end // period + 1, dtype=int).repeat(len(calls))
    day = calls.iloc[np.arange(len(periods)) % len(calls)].reset_index(drop=True)
    return day.assign(
        trip=day["trip"] + periods * len(calls),
        arrival=day["arrival"] + periods * period,
        departure=day["departure"] + periods * period,
    )


def service_calls(tables: Tables, settings: Settings) -> pd.DataFrame:
    """Of the short-turn services, with the stops that they skip."""
    calls = tables["services"].drop(columns=ENDS).merge(tables["service_stops"])
    calls = calls.sort_values(["service_id", "sequence"], ignore_index=True)
    trip = pd.Series(calls["service_id"].factorize()[0])
    hops = pd.DataFrame({"from_stop": calls["stop_id"].groupby(trip).shift(), "to_stop": calls["stop_id"]})
    route_id = calls["line_id"]
    if "patterns" in tables:
        lines = tables["patterns"].drop_duplicates("line_id")
        route_id = route_id.map(route_ids(lines).set_axis(lines["line_id"])).fillna(route_id)
    return calls.assign(
        trip=trip,
        route_id=route_id,
        mode="metro",
        pattern_id=None,
        block_id=calls["train_id"],
        km=hop_lengths(hops.dropna(), tables, settings)["km"].reindex(calls.index, fill_value=0),
        may_board=True,
        may_alight=True,
    )[CALL]
