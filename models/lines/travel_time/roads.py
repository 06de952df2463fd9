"""Where lines can go. A run is a row of hops: links, or the hops of given lines with their own times."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.connections import NONE, Ways
from transitplan.models.common.periodic.travellers import Travellers, by_stop
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.network import ENDS, directed_links, link_km, may_end_line

HOP = ["tail", "head", "minutes", "km", "may_board", "may_alight"]
# The way back may use the other kerb or a parallel street within this walk.
TWIN_MINUTES = 6
# Against cycles of links that take no time, and for the way with fewer stops among equals.
MINUTES_PER_HOP = 1e-4
ORIGINS_AT_ONCE = 512


class Roads(NamedTuple):
    tail: Array  # of each hop, and so the next seven
    head: Array
    minutes: Array
    km: Array
    may_board: Array  # at its tail
    may_alight: Array  # at its head
    link: Array  # between the same stops, if there is one
    reverse: Array  # the open link in the other direction
    dwell: Array  # of each stop, and so the next six
    turnaround: Array
    place: Array
    may_end: Array
    is_terminal: Array
    twins: Ways
    nearby: Ways
    ends: Array  # the stops at which a line may end
    quickest: Array  # minutes between stops over the open links
    last_hop: Array  # of that way
    ticks_per_minute: float


def link_hops(tables: Tables, settings: Settings) -> pd.DataFrame:
    """The first rows of every table of hops, so that a link's number is that of its hop."""
    ids, links = pd.Index(tables["stops"]["stop_id"]), directed_links(tables["links"], "transit")
    tail, head = (ids.get_indexer(links[end]) for end in ENDS)
    return links.assign(tail=tail, head=head, km=link_km(links, settings), may_board=True, may_alight=True)


def pattern_hops(pattern_stops: pd.DataFrame, stop_ids: pd.Index) -> pd.DataFrame:
    calls = pattern_stops.assign(head=stop_ids.get_indexer(pattern_stops["stop_id"]))
    before = calls.groupby("pattern_id", sort=False)[["head", "may_board"]].shift()
    hops = calls.assign(tail=before["head"], minutes=calls["run_minutes"], may_board=before["may_board"])
    return hops.dropna(subset="tail").astype({"tail": int, "may_board": bool})[["pattern_id", *HOP]]


def build_roads(
    hops: pd.DataFrame,
    is_open: Array,
    more_ends: Array,
    turnaround: Array,
    travellers: Travellers,
    tables: Tables,
    settings: Settings,
) -> Roads:
    """`is_open` says of each link whether new routes may use it. They may also end at `more_ends`."""
    stops, ticks, count = tables["stops"], travellers.ticks, len(travellers.stop_ids)
    links = hops.iloc[: len(is_open)]
    between = pd.MultiIndex.from_frame(links[["tail", "head"]])
    link, reverse = (
        between.get_indexer(pd.MultiIndex.from_frame(hops[ends]))
        for ends in (["tail", "head"], ["head", "tail"])
    )
    dwell = np.array(stops["dwell_minutes"].fillna(settings.route.dwell_minutes[0]))
    is_end, is_terminal = np.array(may_end_line(stops)), np.array(stops["kind"] == "terminal")
    is_terminal = is_terminal if is_terminal.any() else is_end.copy()
    is_end[more_ends] = is_terminal[more_ends] = True
    roads = links[is_open]
    on_road = np.isin(np.arange(count), roads[["tail", "head"]])
    walks = travellers.walks[on_road[travellers.walks["head"]]]
    return Roads(
        *(np.array(hops[name], kind) for name, kind in zip(HOP, "iidd??", strict=True)),
        link=link.astype(np.int32),
        reverse=np.where(np.append(is_open, False)[reverse], reverse, NONE).astype(np.int32),
        dwell=dwell,
        turnaround=np.array(turnaround),
        place=np.array(plane_km(stops), np.float64, order="C"),
        may_end=is_end,
        is_terminal=is_terminal,
        twins=by_stop(walks[walks["minutes"] <= TWIN_MINUTES], ticks, count),
        nearby=by_stop(pd.concat([walks, roads]), ticks, count),
        ends=np.flatnonzero(is_end & on_road).astype(np.int32),
        **_quickest_ways(roads, dwell),
        ticks_per_minute=ticks.per_minute,
    )


def _quickest_ways(roads: pd.DataFrame, dwell: Array) -> dict[str, Array]:
    count = len(dwell) if len(roads) else 0
    quickest, last_hop = np.empty((count, count), np.float32), np.full((count, count), NONE, np.int32)
    tail, head = (roads[end].to_numpy(np.int32) for end in ("tail", "head"))
    graph = sparse.csr_array((roads["minutes"] + dwell[head] + MINUTES_PER_HOP, (tail, head)), (count, count))
    for first in range(0, count, ORIGINS_AT_ONCE):
        origins = np.arange(first, min(first + ORIGINS_AT_ONCE, count))
        quickest[origins], before = dijkstra(graph, indices=origins, return_predecessors=True)
        origin, road = np.nonzero(before[:, head] == tail)
        last_hop[first + origin, head[road]] = roads.index[road]
    return {"quickest": quickest, "last_hop": last_hop}
