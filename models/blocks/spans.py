"""Trips as a vehicle sees them: where and when each starts and ends, and what kind of vehicle it needs."""

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.models.blocks.network import Runs
from transitplan.models.blocks.turns import Ints, Turns
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.blocks import VEHICLE_TYPES

Window = tuple[float, float]

ON_TRACKS = ("tram", "metro", "rail", "cable")
TOLERANCE_MINUTES = 1e-5


def trip_spans(trips: pd.DataFrame, trip_stops: pd.DataFrame, tables: Tables) -> pd.DataFrame:
    """The trips by id, in order of time, with `start`, `end`, `first`, `last` and `vehicle_type`."""
    calls = trip_stops.sort_values("sequence", kind="stable")
    ends = calls.groupby("trip_id", sort=False).agg(
        start=("departure", "first"),
        end=("arrival", "last"),
        first=("stop_id", "first"),
        last=("stop_id", "last"),
    )
    spans = trips.set_index("trip_id").join(ends, how="inner")
    spans = spans.assign(route_id=spans["route_id"].fillna(spans["line_id"]))
    spans = spans.assign(vehicle_type=vehicle_types(spans, calls, tables))
    return spans.sort_values(["start", "end"], kind="stable")


def vehicle_types(spans: pd.DataFrame, calls: pd.DataFrame, tables: Tables) -> pd.Series:
    """As given, else the mode. Trains cannot leave their tracks, so routes that never meet share none."""
    types = spans["mode"].copy()
    for mode in set(ON_TRACKS) & set(types):
        routes = spans.loc[spans["mode"] == mode, "route_id"]
        served = calls.assign(route_id=calls["trip_id"].map(routes))[["route_id", "stop_id"]].dropna()
        meetings = nx.Graph((route, (stop,)) for route, stop in served.drop_duplicates().to_numpy())
        tracks = [sorted(part & set(routes.unique())) for part in nx.connected_components(meetings)]
        if len(tracks) > 1:
            types.update(routes.map({route: f"{mode} {track[0]}" for track in tracks for route in track}))
    given = tables.get("vehicle_types", VEHICLE_TYPES.frame()).set_index("route_id")["vehicle_type"]
    return types.mask(spans["route_id"].isin(given.index), spans["route_id"].map(given))


def under_way(spans: pd.DataFrame, window: Window | None) -> pd.DataFrame:
    return spans if window is None else spans[(spans["start"] < window[1]) & (spans["end"] > window[0])]


def hours_in_service(spans: pd.DataFrame, window: Window | None = None) -> float:
    start, end = window or (None, None)
    return float((spans["end"].clip(start, end) - spans["start"].clip(start, end)).sum() / 60)


def most_at_once(spans: pd.DataFrame) -> int:
    starts, ends = np.sort(spans["start"]), np.sort(spans["end"])
    return int((np.arange(1, len(spans) + 1) - ends.searchsorted(starts, "right")).max(initial=0))


def runs_of(spans: pd.DataFrame, turns: Turns) -> tuple[Runs, Ints]:
    """A trip and those that it continues as are one run. Also gives the run of each trip."""
    onward, head = continuations(spans), np.arange(len(spans))
    for trip in np.flatnonzero(onward >= 0):
        head[onward[trip]] = head[trip]
    heads, run = np.unique(head, return_inverse=True)
    tails = np.zeros(len(heads), np.int64)
    np.maximum.at(tails, run, np.arange(len(spans)))
    shared_by = ["vehicle_type"] if turns.rules.interlining else ["vehicle_type", "route_id"]
    runs = Runs(
        start=spans["start"].to_numpy()[heads],
        end=spans["end"].to_numpy()[tails],
        first=turns.rows(spans["first"])[heads],
        last=turns.rows(spans["last"])[tails],
        pool=spans.groupby(shared_by).ngroup().to_numpy()[heads],
    )
    return runs, run


def continuations(spans: pd.DataFrame) -> Ints:
    """The position of the trip that each continues as, or -1. `spans` are in order of time.

    It must leave after the arrival and need the same type. Where trains join, one of them goes on.
    """
    onward = spans.index.get_indexer(spans["continues_as"])
    start, end, kind = (spans[column].to_numpy() for column in ("start", "end", "vehicle_type"))
    possible = (onward > np.arange(len(spans))) & (end <= start[onward] + TOLERANCE_MINUTES)
    onward = np.where(possible & (kind == kind[onward]), onward, -1)
    return np.where(pd.Series(onward).duplicated(), -1, onward)
