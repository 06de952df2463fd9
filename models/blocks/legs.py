"""The table `blocks`: each vehicle's trips, and its empty runs between them."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from transitplan.models.blocks.turns import Turns
from transitplan.schemas.tables.blocks import BLOCKS

Leg = tuple[str, str | None, str | None, str, str, float, float]
LEG_COLUMNS = ["kind", "trip_id", "route_id", "from_stop", "to_stop", "departure", "arrival"]


def blocks_table(spans: pd.DataFrame, turns: Turns) -> pd.DataFrame:
    """From trips in order of time with their `run`, `block`, `uses_depot`, and `rests` there afterwards."""
    stops = pd.unique(pd.concat([spans["first"], spans["last"], pd.Series([turns.rules.depot]).dropna()]))
    rows = turns.rows(list(stops))
    minutes, place = turns.empty_minutes(rows, rows), {stop: at for at, stop in enumerate(stops)}
    turnaround = dict(zip(stops, turns.turnaround[rows], strict=True))
    depot = str(turns.rules.depot)

    def empty(start: str, end: str) -> float:
        return minutes[place[start], place[end]]

    def legs(trips: list[Any]) -> Iterator[Leg]:
        for before, trip, after in zip([None, *trips], trips, [*trips[1:], None], strict=False):
            if trip.uses_depot and (before is None or before.rests):
                yield (
                    "pull_out",
                    None,
                    None,
                    depot,
                    trip.first,
                    trip.start - empty(depot, trip.first),
                    trip.start,
                )
            yield "trip", trip.Index, trip.route_id, trip.first, trip.last, trip.start, trip.end
            if trip.uses_depot and (after is None or trip.rests):
                yield "pull_in", None, None, trip.last, depot, trip.end, trip.end + empty(trip.last, depot)
            elif after and after.run != trip.run and (takes := empty(trip.last, after.first)):
                leaves = trip.end + turnaround[trip.last]
                yield "empty", None, None, trip.last, after.first, leaves, leaves + takes

    by_block: dict[int, list[Any]] = {}
    for trip in spans.itertuples():
        by_block.setdefault(trip.block, []).append(trip)
    listed = [
        (str(number), sequence, trips[0].vehicle_type, *leg)
        for number, trips in enumerate(by_block.values(), 1)
        for sequence, leg in enumerate(legs(trips), 1)
    ]
    return BLOCKS.frame(pd.DataFrame(listed, columns=["block_id", "sequence", "vehicle_type", *LEG_COLUMNS]))


def block_figures(blocks: pd.DataFrame) -> dict[str, float]:
    """Standing is outside the depot, and includes the turnarounds."""
    hours, in_service = (blocks["arrival"] - blocks["departure"]) / 60, blocks["kind"] == "trip"
    stands = (blocks.groupby("block_id")["departure"].shift(-1) - blocks["arrival"]).dropna() / 60
    in_depot = blocks.loc[stands.index, "kind"] == "pull_in"
    figures = {
        "vehicles": blocks["block_id"].nunique(),
        "trips": in_service.sum(),
        "service_hours": hours[in_service].sum(),
        "empty_hours": hours[~in_service].sum(),
        "standing_hours": stands[~in_depot].sum(),
        "empty_runs": (blocks["kind"] == "empty").sum(),
    }
    if (blocks["kind"] == "pull_in").any():
        figures["depot_returns"] = in_depot.sum()
    by_type = blocks.groupby("vehicle_type")["block_id"].nunique()
    if len(by_type) > 1:
        figures |= {f"vehicles_{name}": count for name, count in by_type.items()}
    return {name: float(np.round(value, 6)) for name, value in figures.items()}
