"""From the tables of trips to the connections that the scan reads."""

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.score.platforms import Platforms, group_calls
from transitplan.models.score.problem import Connections, row_starts, spread, ticks
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.changes import change_times
from transitplan.schemas.views.network import route_ids
from transitplan.schemas.views.trips import runs_as_today


def hops_between(start: float, end: float, tables: Tables, settings: Settings) -> pd.DataFrame:
    """The connections that leave in this span, latest first, each with the row of its `onward` one."""
    trips, calls = tables["trips"], tables["trip_stops"]
    trip_ids = pd.Index(trips["trip_id"])
    trip = trip_ids.get_indexer(calls["trip_id"])
    order = np.lexsort((calls["sequence"], trip))
    calls, trip = calls.iloc[order], trip[order]
    departure, arrival = (calls[time].to_numpy() - start for time in ("departure", "arrival"))
    first_call = np.searchsorted(trip, np.arange(len(trips) + 1))

    tails = np.flatnonzero(
        (trip[:-1] == trip[1:]) & (ticks(departure[:-1]) >= 0) & (departure[:-1] <= end - start)
    )
    keys = (tails, departure[first_call[trip[tails]]], ticks(arrival[tails + 1]), ticks(departure[tails]))
    tails = tails[np.lexsort(keys)[::-1]]
    heads, trip = tails + 1, trip[tails]

    continued = trip_ids.get_indexer(trips["continues_as"])[trip]
    goes_on = (heads + 1 == first_call[trip + 1]) & (continued >= 0)
    row_of_call = np.full(len(calls) + 1, len(tails))
    row_of_call[tails] = np.arange(len(tails))
    onward = row_of_call[np.where(goes_on, first_call[continued], heads)]
    hops = {
        "from_stop": calls["stop_id"].array[tails],
        "to_stop": calls["stop_id"].array[heads],
        "departure": ticks(departure[tails]),
        "arrival": ticks(arrival[heads]),
        "may_board": calls["may_board"].to_numpy()[tails],
        "may_alight": calls["may_alight"].to_numpy()[heads],
        "route": route_ids(trips).array[trip],
        # A rule names a trip of today, whose id a planned trip may have by chance.
        "trip": trips["trip_id"].array[trip] if runs_as_today(tables, settings) else None,
    }
    in_time = np.append(hops["departure"], -1)[onward] >= hops["arrival"]
    return pd.DataFrame(hops).assign(
        onward=np.where(in_time & (onward < np.arange(len(tails))), onward, len(tails))
    )


def build_connections(
    hops: pd.DataFrame, platforms: Platforms, walks: pd.DataFrame, tables: Tables, settings: Settings
) -> Connections:
    stops = pd.Index(tables["stops"]["stop_id"])
    arriving, caught = _changes(hops, platforms, walks[walks["for_change"]], tables, settings)
    arrays = (
        hops["departure"],
        hops["arrival"],
        np.where(hops["may_alight"], stops.get_indexer(hops["to_stop"]), len(stops)),
        hops["onward"],
        platforms.later(),
        row_starts(arriving, len(hops)),
        caught,
    )
    departure, arrival, head, onward, later, first_change, changes = (np.array(a, np.int32) for a in arrays)
    penalty = int(ticks(settings.route.transfer_penalty_minutes)) + 1
    return Connections(departure, arrival, head, onward, later, first_change, changes, penalty)


def _changes(
    hops: pd.DataFrame, platforms: Platforms, walks: pd.DataFrame, tables: Tables, settings: Settings
) -> tuple[Array, Array]:
    """Connections in order, and for each the first that can be caught at one platform."""
    alighting = np.flatnonzero(hops["may_alight"])
    kind, kinds = group_calls(hops.iloc[alighting], "from", tables)
    ways = change_times(kinds, platforms.calls, walks, tables, settings).sort_values("from_row")
    first = row_starts(ways["from_row"].to_numpy(np.int64), len(kinds))
    rows, way = spread(first[kind], np.diff(first)[kind])
    arriving = alighting[rows]
    ready = hops["arrival"].to_numpy()[arriving] + ticks(ways["minutes"])[way]
    caught = platforms.first_after(arriving, ways["to_row"].to_numpy(np.int64)[way], ready)
    return arriving[caught < len(hops)], caught[caught < len(hops)]
