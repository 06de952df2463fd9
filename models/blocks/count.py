"""The fewest vehicles that can run given trips: the trips, less a largest matching, by maximum flow."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from ortools.graph.python.max_flow import SimpleMaxFlow

from transitplan.models.blocks.network import Network, Runs, build_network, pools
from transitplan.models.blocks.spans import Window, runs_of, trip_spans, under_way
from transitplan.models.blocks.turns import Floats, Ints, Turns
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings

# Beside the trips: what a stage that counts vehicles reads.
COUNT_READS = ("stops", "links", "turnarounds", "empty_runs", "vehicle_types")
COUNT_SECTIONS = ("fleet", "route.min_turnaround_minutes")


class Peak(NamedTuple):
    """The count, and for each run whether some plan with so few vehicles has it open or close a block."""

    vehicles: int
    may_open: NDArray[np.bool_]
    may_close: NDArray[np.bool_]

    @property
    def critical(self) -> NDArray[np.bool_]:
        """The runs of which any one, if dropped, saves a vehicle."""
        return self.may_open & self.may_close


class Fleet(Turns):
    """Built once, for counting many times."""

    def count(
        self,
        start: Floats,
        end: Floats,
        first: Ints,
        last: Ints,
        types: Ints | None = None,
        routes: Ints | None = None,
    ) -> int:
        """Types and routes are any numbers from 0. Routes matter only without `fleet.interlining`."""
        pool = np.zeros(len(start), np.int64) if types is None else types
        if routes is not None and not self.rules.interlining:
            pool = pool * (routes.max(initial=0) + 1) + routes
        return self.peak(Runs(start, end, first, last, pool)).vehicles

    def peak(self, runs: Runs) -> Peak:
        vehicles, (may_open, may_close) = 0, np.zeros((2, len(runs.start)), bool)
        for members in pools(runs):
            found = peak_of(build_network(self, runs.take(members)))
            vehicles += found.vehicles
            may_open[members], may_close[members] = found.may_open, found.may_close
        return Peak(vehicles, may_open, may_close)


def peak_of(network: Network) -> Peak:
    count, flow = len(network.run) // 2, SimpleMaxFlow()
    source, sink, arrivals, ones = 2 * count, 2 * count + 1, np.arange(count), np.ones(count, np.int64)
    flow.add_arcs_with_capacity(network.tails, network.heads, np.full(len(network.tails), count + 1))
    flow.add_arcs_with_capacity(source * ones, arrivals, ones)
    flow.add_arcs_with_capacity(count + arrivals, sink * ones, ones)
    flow.solve(source, sink)
    spare, wanting = np.array(flow.get_source_side_min_cut()), np.array(flow.get_sink_side_min_cut())
    may_open, may_close = np.zeros((2, count), bool)
    may_close[network.run[spare[spare < count]]] = True
    may_open[network.run[wanting[(wanting >= count) & (wanting < source)]]] = True
    return Peak(count - flow.optimal_flow(), may_open, may_close)


def count_vehicles(
    trips: pd.DataFrame,
    trip_stops: pd.DataFrame,
    tables: Tables,
    settings: Settings,
    window: Window | None = None,
) -> int:
    """For all the trips, or for those under way at some time between the window's two minutes."""
    fleet, spans = Fleet(tables, settings), trip_spans(trips, trip_stops, tables)
    return fleet.peak(runs_of(under_way(spans, window), fleet)[0]).vehicles
