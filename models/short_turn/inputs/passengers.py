"""When a track's passengers come to its platforms, and how long they wait for their onward lines."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from transitplan.models.short_turn.inputs.connections import Connections
from transitplan.models.short_turn.inputs.legs import FEEDER, ONWARD
from transitplan.models.short_turn.problem import ONWARD_STEP, TOLERANCE
from transitplan.models.solver.program import Floats
from transitplan.schemas.views.demand import PAIR, share_within
from transitplan.schemas.views.window import Window

ROW = [*PAIR, "start", "end", "passengers"]
MOMENTS_WITH_FEEDERS = 4  # in a minute; a feeder's passengers come within one of them
AT_ONCE = 1e-3  # minutes
LONGEST_RIDE = 240  # minutes after the window, for which onward waits are known


def arrivals(legs: pd.DataFrame, stop_ids: Sequence[str], window: Window, others: Connections) -> Floats:
    """By moment, origin and destination: those who have come since the window opened."""
    fed = legs[FEEDER[0]].notna() if FEEDER[0] in legs else pd.Series(False, legs.index)
    batches = (
        [_batches(rows, others, *feeder) for feeder, rows in legs[fed].groupby(FEEDER)] if fed.any() else []
    )
    moments = math.ceil(window.minutes * (MOMENTS_WITH_FEEDERS if batches else 1) - 1e-9)
    return _accumulate(pd.concat([legs.loc[~fed, ROW], *batches]), pd.Index(stop_ids), window, moments)


def onward_waits(
    legs: pd.DataFrame, stop_ids: Sequence[str], window: Window, others: Connections, longest: float
) -> Floats:
    """By stop and `ONWARD_STEP`: the mean wait, beyond the least change, of all who alight there and then."""
    if ONWARD[0] not in legs or legs[ONWARD[0]].isna().all():
        return np.zeros((len(stop_ids), 1))
    legs = legs.assign(passengers=legs["passengers"] * share_within(legs, *window))
    times = np.arange(window.start, window.end + LONGEST_RIDE, ONWARD_STEP)
    waits, alighting = np.zeros((len(stop_ids), len(times))), legs.groupby("destination")["passengers"].sum()
    for (stop, *hop, least), count in legs.groupby(["destination", *ONWARD])["passengers"].sum().items():
        if count and len(leaving := others.departures(*hop)):
            caught = np.append(leaving, np.inf)[np.searchsorted(leaving, times + least - TOLERANCE)]
            waits[stop_ids.index(stop)] += count / alighting[stop] * (caught - times - least).clip(0, longest)
    return waits


def _batches(
    rows: pd.DataFrame, others: Connections, line_id: str, from_stop: str, to_stop: str, least: float
) -> pd.DataFrame:
    """Each arrival of the feeder brings those who missed the one before."""
    rows = rows.groupby(ROW[:-1], as_index=False)["passengers"].sum()
    start, end = rows[["start"]].to_numpy(), rows[["end"]].to_numpy()
    coming = others.arrivals(line_id, from_stop, to_stop)
    if not len(coming := coming[(coming > start.min()) & (coming < end.max() + LONGEST_RIDE)]):
        return rows.assign(start=rows["start"] + least, end=rows["end"] + least)
    come = np.diff(((coming - start) / (end - start)).clip(0, 1), prepend=0) * rows[["passengers"]].to_numpy()
    row, arrival = np.nonzero(come)
    ready = coming[arrival] + least
    return rows.iloc[row].assign(start=ready - AT_ONCE, end=ready, passengers=come[row, arrival])


def _accumulate(demand: pd.DataFrame, stops: pd.Index, window: Window, moments: int) -> Floats:
    """A row adds two ramps: one up from its start, one down from its end."""
    demand = demand[share_within(demand, *window) > 0]
    pair, unit = (
        (stops.get_indexer(demand["origin"]), stops.get_indexer(demand["destination"])),
        window.minutes / moments,
    )
    rate = (demand["passengers"] / (demand["end"] - demand["start"])).to_numpy() * unit
    bends = np.zeros((moments + 3, len(stops), len(stops)))
    for edge, sign in (("start", 1), ("end", -1)):
        part, moment = np.modf(np.clip((demand[edge].to_numpy() - window.start) / unit, 0, moments))
        np.add.at(bends, (moment.astype(int) + 1, *pair), sign * rate * (1 - part))
        np.add.at(bends, (moment.astype(int) + 2, *pair), sign * rate * part)
    return bends.cumsum(axis=0).clip(min=0).cumsum(axis=0)[: moments + 1]
