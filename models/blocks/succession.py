"""Which trips one vehicle runs, with the fewest vehicles."""

import numpy as np
import pandas as pd

from transitplan.models.blocks.cheapest import cheapest_succession
from transitplan.models.blocks.count import Fleet, peak_of
from transitplan.models.blocks.depot import depot_runs
from transitplan.models.blocks.network import Runs, build_network, pools
from transitplan.models.blocks.spans import runs_of, trip_spans
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings


def trips_in_turn(
    trips: pd.DataFrame, trip_stops: pd.DataFrame, tables: Tables, settings: Settings
) -> pd.DataFrame:
    """The trips' spans, each with its `block` and the `empty_minutes` that its vehicle runs before it."""
    fleet, spans = Fleet(tables, settings), trip_spans(trips, trip_stops, tables)
    runs, run = runs_of(spans, fleet)
    spans = in_blocks(spans.assign(run=run, uses_depot=False), runs, fleet)
    comes_from = spans.groupby("block")["last"].shift().fillna(spans["first"])
    (ends, row), (starts, column) = (
        np.unique(fleet.rows(stops), return_inverse=True) for stops in (comes_from, spans["first"])
    )
    return spans.assign(empty_minutes=fleet.empty_minutes(ends, starts)[row, column])


def in_blocks(spans: pd.DataFrame, runs: Runs, fleet: Fleet) -> pd.DataFrame:
    """`spans` have their `run` and `uses_depot`."""
    block, (rests, may_close) = np.arange(len(runs.start)), np.zeros((2, len(runs.start)), bool)
    has_depot = spans.groupby("run")["uses_depot"].first().to_numpy(copy=True)
    for members in pools(runs):
        own = runs.take(members)
        network = build_network(fleet, own)
        peak, depot = peak_of(network), depot_runs(fleet, own) if has_depot[members].any() else None
        following, rests[members] = cheapest_succession(fleet, network, peak.vehicles, depot)
        may_close[members], has_depot[members] = peak.may_close, depot is not None
        for before in np.flatnonzero(following >= 0):
            block[members[following[before]]] = block[members[before]]
    run, ends_run = spans["run"], ~spans["run"].duplicated(keep="last")
    return spans.assign(
        block=block[run], rests=rests[run] & ends_run, may_close=may_close[run], uses_depot=has_depot[run]
    )
