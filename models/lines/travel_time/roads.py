"""Where new routes can go, as the kernels read it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.connections import NONE, Ways
from transitplan.models.common.periodic.travellers import Travellers, by_stop
from transitplan.models.lines.network import Network
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.network import may_end_line

# The way back may use the other kerb or a parallel street within this walk.
TWIN_MINUTES = 6
# A sparse graph would drop a link of no time.
LEAST_LINK_MINUTES = 1e-6
ORIGINS_AT_ONCE = 512


class Roads(NamedTuple):
    tail: Array  # of each link, and so the next five
    head: Array
    minutes: Array
    km: Array
    reverse: Array  # the open link in the other direction
    barred: Ways  # to the links that may not follow it
    dwell: Array  # of each stop, and so the next six
    turnaround: Array
    place: Array
    may_end: Array
    is_terminal: Array
    twins: Ways
    nearby: Ways
    ends: Array  # the stops at which a new route may end
    quickest: Array  # minutes between stops over the open links
    last_link: Array  # of that way
    ticks_per_minute: float


def build_roads(
    network: Network, is_open: Array, more_ends: Array, stops: pd.DataFrame, travellers: Travellers
) -> Roads:
    """`is_open` says of each link whether new routes may use it. They may also end at `more_ends`."""
    ticks, count = travellers.ticks, len(stops)
    roads = pd.DataFrame(network.links._asdict())[is_open]
    open_link = dict(zip(zip(roads["tail"], roads["head"], strict=True), roads.index, strict=True))
    is_end, is_terminal = np.array(may_end_line(stops)), np.array(stops["kind"] == "terminal")
    is_terminal = is_terminal if is_terminal.any() else is_end.copy()
    is_end[more_ends] = is_terminal[more_ends] = True
    on_road = np.isin(np.arange(count), roads[["tail", "head"]])
    walks = travellers.walks[on_road[travellers.walks["head"]]]
    quickest, last_link = _quickest_ways(roads, count if len(roads) else 0)
    return Roads(
        tail=network.links.tail.astype(np.int32),
        head=network.links.head.astype(np.int32),
        minutes=np.array(network.links.minutes),
        km=np.array(network.km),
        reverse=np.array([open_link.get(ends[::-1], NONE) for ends in network.link_between], np.int32),
        barred=by_stop(_barred_links(network), ticks, len(network.km)),
        dwell=np.array(network.dwell_minutes),
        turnaround=np.array(network.fleet.turnaround),
        place=np.array(plane_km(stops), np.float64, order="C"),
        may_end=is_end,
        is_terminal=is_terminal,
        twins=by_stop(walks[walks["minutes"] <= TWIN_MINUTES], ticks, count),
        nearby=by_stop(pd.concat([walks, roads]), ticks, count),
        ends=np.flatnonzero(is_end & on_road).astype(np.int32),
        quickest=quickest,
        last_link=last_link,
        ticks_per_minute=ticks.per_minute,
    )


def _barred_links(network: Network) -> pd.DataFrame:
    pairs = [[network.link_between.get(ends) for ends in pairwise(turn)] for turn in network.barred]
    return pd.DataFrame(pairs, columns=["tail", "head"]).dropna().astype(int).assign(minutes=0.0)


def _quickest_ways(roads: pd.DataFrame, count: int) -> tuple[Array, Array]:
    quickest, last_link = np.empty((count, count), np.float32), np.full((count, count), NONE, np.int32)
    tail, head = (roads[end].to_numpy(np.int32) for end in ("tail", "head"))
    graph = sparse.csr_array((roads["minutes"].clip(lower=LEAST_LINK_MINUTES), (tail, head)), (count, count))
    for first in range(0, count, ORIGINS_AT_ONCE):
        origins = np.arange(first, min(first + ORIGINS_AT_ONCE, count))
        quickest[origins], before = dijkstra(graph, indices=origins, return_predecessors=True)
        origin, road = np.nonzero(before[:, head] == tail)
        last_link[first + origin, head[road]] = roads.index[road]
    return quickest, last_link
