"""Printed timetables and the vehicles' duties, as sheets."""

from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher

import numpy as np
import pandas as pd

from transitplan.formats.export.contents import stop_names
from transitplan.formats.export.day import courses, keeps_own_blocks
from transitplan.formats.export.routes import route_labels
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.network import ENDS

Stops = tuple[str, ...]
LEG = ["block_id", "kind", "route_id", "trip_id", "from_stop", "departure", "to_stop", "arrival"]


def timetables(trips: pd.DataFrame, calls: pd.DataFrame, plan: Plan) -> Iterator[tuple[str, pd.DataFrame]]:
    """For each route and direction: a row for each trip, with its vehicle and its time at each stop."""
    names, labels, stops_of = stop_names(plan), _labels(trips, plan), courses(calls)
    is_last = ~calls["trip_id"].duplicated(keep="last")
    minutes, rows_of = (
        calls["departure"].mask(is_last, calls["arrival"]).to_numpy(),
        calls.groupby("trip_id").indices,
    )
    for (route, _), own in trips.groupby(["route_id", "direction_id"]):
        usual = Counter(stops_of[trip] for trip in own.index)
        order = _stop_order(sorted(usual, key=lambda stops: -len(stops)))
        columns = {stops: _places_in(order, stops) for stops in usual}
        times = np.full((len(own), len(order)), np.nan)
        for row, trip in enumerate(own.index):
            times[row, columns[stops_of[trip]]] = minutes[rows_of[trip]]
        sheet = pd.DataFrame(times).apply(_times).set_axis(names[order].tolist(), axis=1)
        sheet.insert(0, "vehicle", own["block_id"].to_numpy(), allow_duplicates=True)
        yield f"Line {labels[route]} to {names[usual.most_common(1)[0][0][-1]]}", sheet


def blocks_sheet(trips: pd.DataFrame, plan: Plan) -> pd.DataFrame:
    """A row for each trip and empty run, in the order in which each vehicle runs them."""
    if "blocks" in plan.tables and not keeps_own_blocks(trips, plan):
        legs = plan.tables["blocks"]
        legs = legs[
            legs["block_id"].isin(trips["block_id"])
            & (legs["trip_id"].isin(trips.index) | (legs["kind"] != "trip"))
        ]
    else:
        names = {"first_stop": "from_stop", "last_stop": "to_stop", "start": "departure", "end": "arrival"}
        legs = (
            trips.reset_index()
            .rename(columns=names)
            .assign(kind="trip")
            .sort_values("block_id", kind="stable")
        )
    legs = legs[LEG].assign(
        route_id=legs["route_id"].map(_labels(trips, plan)),
        **{end: legs[end].map(stop_names(plan)).fillna(legs[end]) for end in ENDS},
        **{time: _times(legs[time].clip(lower=0)) for time in ("departure", "arrival")},
    )
    return legs.rename(
        columns={"block_id": "vehicle", "route_id": "route", "from_stop": "from", "to_stop": "to"}
    )


def _labels(trips: pd.DataFrame, plan: Plan) -> pd.Series:
    names = route_labels(trips, plan)["short_name"]
    return names.fillna(names.index.to_series())


def _times(minutes: pd.Series) -> pd.Series:
    return pd.to_timedelta((minutes * 60).round(), "s")


def _stop_order(variants: list[Stops]) -> list[str]:
    """One order that has each variant's stops in theirs. A stop may be in it twice."""
    order: list[str] = []
    for stops in variants:
        steps = SequenceMatcher(None, order, stops, autojunk=False).get_opcodes()
        order = [
            stop
            for kind, first, last, since, until in steps
            for stop in (*order[first:last], *(() if kind == "equal" else stops[since:until]))
        ]
    return order


def _places_in(order: list[str], stops: Stops) -> list[int]:
    places = [-1]
    for stop in stops:
        places.append(order.index(stop, places[-1] + 1))
    return places[1:]
