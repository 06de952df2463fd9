"""The one evaluator of journeys. Passengers set out evenly over the window, and take their best journey."""

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.common.threads import on_threads
from transitplan.models.score import staircase
from transitplan.models.score.connections import build_connections, hops_between
from transitplan.models.score.platforms import Platforms
from transitplan.models.score.problem import NEVER, TICKS_PER_MINUTE, Boardings, Connections, Pairs, ticks
from transitplan.models.score.scan import new_values, scan
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.timetable import JOURNEYS
from transitplan.schemas.views.demand import PAIR
from transitplan.schemas.views.network import ENDS
from transitplan.schemas.views.walks import walks
from transitplan.schemas.views.window import cap_minutes, score_window, window_demand

LANES = 64
BYTES_PER_CONNECTION = 2 * 4 * LANES
BYTES_FOR_ALL_THREADS = 2**30


def best_journeys(tables: Tables, settings: Settings) -> pd.DataFrame:
    """The table `journeys` on the `trips`, with a row for every pair that sets out in the window."""
    if (pairs := window_demand(tables, settings)).empty:
        return JOURNEYS.frame()
    window, cap = score_window(tables, settings), cap_minutes(tables, settings)
    stops, paths = pd.Index(tables["stops"]["stop_id"]), walks(tables, settings)
    pairs = pairs.join(paths[paths["at_ends"]].set_index(ENDS)["minutes"].rename("on_foot"), on=PAIR)
    hops = hops_between(window.start, window.end + cap, tables, settings)
    platforms = Platforms(hops, tables)
    access, egress = _end_walks(paths, pairs, tables["stops"])
    search = _Search(
        build_connections(hops, platforms, paths, tables, settings),
        platforms.boardings(access, len(stops), int(ticks(window.minutes))),
        egress,
        int(ticks(window.minutes)),
        int(ticks(cap)),
    )
    origins, destinations = (stops.get_indexer(pairs[end]) for end in PAIR)
    sums = search.sums(
        origins, destinations, ticks(pairs["on_foot"].fillna(np.inf)), settings.search.thread_count
    )
    return _journeys(pairs, sums / ticks(window.minutes), cap)


def warm_up() -> None:
    """Compile or load the kernels, on a network without trips."""
    none, one = np.zeros(0, np.int32), np.zeros(1, np.int64)
    connections = Connections(none, none, none, none, none, np.zeros(1, np.int32), none, 1)
    egress = pd.DataFrame({"stop": one, "destination": one, "walk": one})
    _Search(connections, Boardings(np.zeros(2, np.int64), none, none), egress, 1, 1).sums(one, one, one, 1)


class _Search:
    def __init__(
        self, connections: Connections, boardings: Boardings, egress: pd.DataFrame, window: int, cap: int
    ) -> None:
        self._connections, self._boardings, self._window, self._cap = connections, boardings, window, cap
        self._egress = tuple(egress[name].to_numpy(np.int64) for name in ("stop", "destination", "walk"))

    def sums(self, origins: Array, destinations: Array, on_foot: Array, threads: int) -> Array:
        """For each pair, what `staircase.add_journeys` gives."""
        count, stop_count = len(self._connections.departure), len(self._boardings.first) - 1
        goals, (egress_stop, egress_goal, egress_walk) = np.unique(destinations), self._egress
        batch_of, lane_of = np.divmod(np.searchsorted(goals, np.arange(stop_count)), LANES)
        batches = -(-len(goals) // LANES)
        threads = max(1, min(threads, batches, BYTES_FOR_ALL_THREADS // (BYTES_PER_CONNECTION * (count + 1))))
        sums = np.zeros((len(origins), staircase.SUMS))

        def work(thread: int) -> None:
            values = new_values(count, stop_count, min(LANES, len(goals)))
            for batch in range(thread, batches, threads):
                near = batch_of[egress_goal] == batch
                values.last_walk[:] = NEVER
                values.last_walk[egress_stop[near], lane_of[egress_goal[near]]] = egress_walk[near]
                scan(self._connections, values)
                rows = np.flatnonzero(batch_of[destinations] == batch)
                rows = rows[np.argsort(origins[rows])]
                pairs, found = Pairs(origins[rows], lane_of[destinations[rows]], on_foot[rows]), sums[rows]
                staircase.add_journeys(
                    self._connections, values, self._boardings, pairs, self._window, self._cap, found
                )
                sums[rows] = found

        on_threads(work, range(threads), threads)
        return sums


def _end_walks(
    paths: pd.DataFrame, pairs: pd.DataFrame, stops: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """From the origins, and to the destinations. Nobody boards or alights at a zone but their own."""
    ids, zones = pd.Index(stops["stop_id"]), stops.loc[stops["kind"] == "zone", "stop_id"]
    in_place = pd.DataFrame({"from_stop": ids, "to_stop": ids, "minutes": 0.0})
    ways = pd.concat([in_place, paths[paths["at_ends"]]], ignore_index=True)
    tails, heads = (ids.get_indexer(ways[end]) for end in ENDS)
    ways = ways.assign(origin=tails, stop=tails, destination=heads, walk=ticks(ways["minutes"]))
    access = ways["from_stop"].isin(pairs["origin"].unique()) & (
        ~ways["to_stop"].isin(zones) | (tails == heads)
    )
    egress = ways["to_stop"].isin(pairs["destination"].unique()) & (
        ~ways["from_stop"].isin(zones) | (tails == heads)
    )
    return ways.loc[access, ["origin", "to_stop", "walk"]], ways.loc[egress, ["stop", "destination", "walk"]]


def _journeys(pairs: pd.DataFrame, means: Array, cap: float) -> pd.DataFrame:
    """Who does not ride walks all the way if that keeps within the cap, and else is capped.

    The capped count as making the pair's mean journey, and as waiting for the rest of the cap.
    """
    rest = (1 - means[:, staircase.BY_VEHICLE]).clip(0, 1).round(12)
    walking = rest * (pairs["on_foot"] <= cap).to_numpy()
    capped, on_foot = rest - walking, walking * pairs["on_foot"].fillna(0).to_numpy()
    wait, ride, walk, change = means[:, : staircase.CHANGES].T / TICKS_PER_MINUTE
    for_all = 1 / np.where(capped < 1, 1 - capped, 1)
    moving = ride + walk + on_foot + change
    journeys = pairs.assign(
        wait_minutes=(wait + capped * cap - (for_all - 1) * moving).clip(min=0),
        ride_minutes=for_all * (ride + walk + on_foot),
        transfer_minutes=for_all * change,
        transfers=np.floor(for_all * means[:, staircase.CHANGES] + 0.5),
        walk_minutes=for_all * (walk + on_foot),
        mean_transfers=for_all * means[:, staircase.CHANGES],
        direct_share=(for_all * (means[:, staircase.DIRECT] + walking)).clip(0, 1),
        capped_share=capped,
    )
    return JOURNEYS.frame(journeys)
