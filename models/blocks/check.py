"""Checks the blocks leg by leg, and the proof that fewer cannot do. It knows nothing of the flows."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from transitplan.models.blocks.spans import continuations
from transitplan.models.blocks.turns import Turns
from transitplan.schemas.errors import CheckFailedError

TOLERANCE_MINUTES = 1e-4
AS_LEG = {"first": "from_stop", "last": "to_stop", "start": "departure", "end": "arrival"}


def check_blocks(blocks: pd.DataFrame, spans: pd.DataFrame, turns: Turns) -> None:
    run = blocks[blocks["kind"] == "trip"].set_index("trip_id")
    _require(sorted(run.index) == sorted(spans.index), "not every trip is run exactly once")
    run = run.loc[spans.index]
    for name, column in (AS_LEG | {"vehicle_type": "vehicle_type", "route_id": "route_id"}).items():
        _require((run[column] == spans[name]).all(), f"a trip's {column} was changed")
    for column in ["vehicle_type"] if turns.rules.interlining else ["vehicle_type", "route_id"]:
        shared = run[~run.index.isin(_onward(spans).values())] if column == "route_id" else run
        _require((shared.groupby("block_id")[column].nunique() <= 1).all(), f"a block mixes its {column}")
    _check_legs(blocks.sort_values(["block_id", "sequence"]), _onward(spans), turns)


def _check_legs(legs: pd.DataFrame, onward: dict[str, str], turns: Turns) -> None:
    stops = sorted({*legs["from_stop"], *legs["to_stop"]})
    rows, place = turns.rows(stops), {stop: at for at, stop in enumerate(stops)}
    empty, turnaround = turns.empty_minutes(rows, rows), turns.turnaround[rows]
    listed: list[Any] = [*legs.itertuples(), None]
    for leg, following in pairwise(listed):
        where, at = f"block {leg.block_id}, leg {leg.sequence}", place[leg.to_stop]
        same_block = following is not None and following.block_id == leg.block_id
        if leg.kind != "trip":
            takes = empty[place[leg.from_stop], at]
            _require(leg.arrival - leg.departure >= takes - TOLERANCE_MINUTES, f"{where} is too quick")
        if leg.trip_id in onward:
            _require(same_block and following.trip_id == onward[leg.trip_id], f"{where} does not continue")
        elif same_block:
            least = turnaround[at] if leg.kind == "trip" and following.kind != "pull_in" else 0
            least = turns.rules.depot_minutes if leg.kind == "pull_in" else least
            _require(following.departure - leg.arrival >= least - TOLERANCE_MINUTES, f"{where} ends too late")
            _require(empty[at, place[following.from_stop]] == 0, f"{where} ends elsewhere")


def least_vehicles(spans: pd.DataFrame, closing: pd.Index, turns: Turns) -> int:
    """Hall's bound: of the `closing` trips, only as many go on as there are trips that can follow one."""
    onward, vehicles = _onward(spans), 0
    pool = spans["vehicle_type"].to_dict()
    if not turns.rules.interlining:
        pool = {
            trip: (kind, route) for (trip, kind), route in zip(pool.items(), spans["route_id"], strict=True)
        }
        for trip, following in onward.items():
            pool[following] = pool[trip]
    for _, trips in spans.groupby(pd.factorize(pd.Series(pool))[0]):
        ending = trips[trips.index.isin(closing) & ~trips.index.isin(onward)]
        free = ending["end"].clip(lower=ending["start"] + TOLERANCE_MINUTES / 3).groupby(ending["last"]).min()
        starting = trips[~trips.index.isin(onward.values())]
        least = turns.least_minutes(turns.rows(list(free.index)), turns.rows(starting["first"]))
        ready = (free.to_numpy()[:, None] + least).min(axis=0, initial=np.inf)
        vehicles += len(ending) - int((ready <= starting["start"] + TOLERANCE_MINUTES / 100).sum())
    return int(vehicles)


def _onward(spans: pd.DataFrame) -> dict[str, str]:
    following = continuations(spans)
    return dict(zip(spans.index[following >= 0], spans.index[following[following >= 0]], strict=True))


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise CheckFailedError(f"the blocks failed their check: {otherwise}")
