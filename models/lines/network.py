"""The stops and links as arrays."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse

from transitplan.models.blocks import Fleet
from transitplan.models.lines.junctions import barred_turns
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, directed_links, hop_lengths, link_km
from transitplan.schemas.views.paths import LinkGraph

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Path = tuple[int, ...]

TOLERANCE = 1e-6
# Added to every link, or links of no minutes would make cycles of equal paths.
TRACE_MINUTES = 1e-9


class Links(NamedTuple):
    """One entry for each direction."""

    tail: Ints
    head: Ints
    minutes: Floats

    def only(self, chosen: Flags) -> "Links":
        return Links(self.tail[chosen], self.head[chosen], self.minutes[chosen])


@dataclass(frozen=True)
class Network:
    """A zone has a second node that journeys arrive at, so that none can pass through it."""

    stop_ids: pd.Index
    arrival: Ints
    dwell_minutes: Floats
    links: Links
    km: Floats
    road: Flags  # the links that new lines may use: not the hops on which a given line skips stops
    walks: Links  # the walk links; their heads are arrival nodes
    fleet: Fleet
    table: pd.DataFrame  # the rows of `links`
    barred: frozenset[Path]  # turns, as three stops, that no new line may take

    @property
    def node_count(self) -> int:
        return int(self.arrival.max(initial=-1)) + 1

    @cached_property
    def link_between(self) -> dict[tuple[int, int], int]:
        ends = zip(self.links.tail.tolist(), self.links.head.tolist(), strict=True)
        return {pair: link for link, pair in enumerate(ends)}

    def links_along(self, stops: Path) -> list[int]:
        if stops not in self._links_along:
            self._links_along[stops] = [self.link_between[pair] for pair in pairwise(stops)]
        return self._links_along[stops].copy()

    @cached_property
    def _links_along(self) -> dict[Path, list[int]]:
        return {}

    def takes_barred_turn(self, stops: Path) -> bool:
        return bool(self.barred) and not self.barred.isdisjoint(
            zip(stops, stops[1:], stops[2:], strict=False)
        )

    def runs_both_ways(self, stops: Path) -> bool:
        return self._two_way_roads.issuperset(pairwise(stops))

    @cached_property
    def _two_way_roads(self) -> set[tuple[int, int]]:
        """A line has one time for both directions of a hop that no link joins, so these must agree."""
        unlinked = self.table["own_minutes"].notna().to_numpy()
        lengths = np.column_stack([self.links.minutes, self.km]) * unlinked[:, None]
        roads = {ends: tuple(lengths[link]) for ends, link in self.link_between.items() if self.road[link]}
        return {ends for ends, length in roads.items() if roads.get(ends[::-1]) == length}

    @cached_property
    def corridor(self) -> Ints | None:
        """The stops from end to end, if the network is one two-way path without walks or zones."""
        graph = nx.Graph(list(self.link_between))
        ends = [stop for stop, degree in graph.degree if degree == 1]
        two_way = len(self.km) == 2 * graph.number_of_edges()
        plain = not len(self.walks.tail) and self.node_count == len(self.stop_ids)
        if not (plain and two_way and len(ends) == 2 and nx.is_tree(graph)):
            return None
        return np.array(nx.shortest_path(graph, min(ends), max(ends)))

    def graph(self, usable: Flags, *, walking: bool = True) -> sparse.csr_array:
        """Minutes between neighbouring nodes, over the usable links."""
        tail, head, minutes = self.links.only(usable)
        parts = [(tail, self.arrival[head], minutes), *([self.walks] if walking else [])]
        tail, head, minutes = map(np.concatenate, zip(*parts, strict=True))
        by_time = np.argsort(minutes, kind="stable")
        fastest = by_time[np.unique((tail * self.node_count + head)[by_time], return_index=True)[1]]
        entries = (minutes[fastest] + TRACE_MINUTES, (tail[fastest], head[fastest]))
        return sparse.csr_array(entries, shape=(self.node_count, self.node_count))


def entries(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Floats:
    # scipy answers an empty index with a sparse array.
    return matrix[rows, columns] if len(rows) else np.empty(0)


def whole_units(amounts: Floats) -> Floats:
    """Rounded up, but not for the sake of a rounding error."""
    return np.ceil(amounts - 1e-9)


def row_of(matrix: sparse.csr_array, row: int) -> Ints:
    """The columns that have entries."""
    return matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]


def trace(next_stop: Ints, stop: int) -> Path:
    """From a stop to the root of a tree of shortest paths."""
    stops = [int(stop)]
    while (stop := next_stop[stop]) >= 0:
        stops.append(int(stop))
    return tuple(stops)


def read_network(tables: Tables, settings: Settings) -> Network:
    stops = tables["stops"]
    ids = pd.Index(stops["stop_id"])
    is_zone = (stops["kind"] == "zone").to_numpy()
    arrival = np.where(is_zone, len(ids) + np.cumsum(is_zone) - 1, np.arange(len(ids)))
    transit = _transit_links(tables, settings)
    walks = _as_arrays(directed_links(tables["links"], "walk"), ids)
    return Network(
        stop_ids=ids,
        arrival=arrival,
        dwell_minutes=stops["dwell_minutes"].fillna(settings.route.dwell_minutes[0]).to_numpy(),
        links=_as_arrays(transit, ids),
        km=link_km(transit, settings).to_numpy(),
        road=transit["road"].to_numpy(bool),
        walks=walks._replace(head=arrival[walks.head]),
        fleet=Fleet(tables, settings),
        table=transit,
        barred=frozenset(tuple(map(ids.get_loc, turn)) for turn in barred_turns(tables, settings)),
    )


def _transit_links(tables: Tables, settings: Settings) -> pd.DataFrame:
    """A given line may run between stops that no link joins, at its own minutes."""
    links = directed_links(tables["links"], "transit").assign(own_minutes=np.nan, road=True)
    if "line_stops" not in tables:
        return links
    calls = tables["line_stops"].merge(tables["lines"][["line_id", "one_way"]])
    calls = calls.sort_values(["line_id", "sequence"])
    calls = calls.assign(place=calls.groupby("line_id").cumcount())
    hops = calls.assign(from_stop=calls.groupby("line_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    hops = hops[hops["place"] > 0]
    hops = directed_links(hops.assign(mode="transit", **hop_lengths(hops, tables, settings)))
    hops = hops[~pd.MultiIndex.from_frame(hops[ENDS]).isin(pd.MultiIndex.from_frame(links[ENDS]))]
    over_links = LinkGraph(tables["stops"], links).minutes(hops["from_stop"], hops["to_stop"])
    own = hops.assign(own_minutes=hops["minutes"], road=np.isinf(over_links) & ~_skips_calls(hops, calls))
    return pd.concat([links, own.filter(links.columns)], ignore_index=True)


def _skips_calls(hops: pd.DataFrame, calls: pd.DataFrame) -> Flags:
    """Whether another line makes the same way with stops in between."""
    asked = hops[[*ENDS, "line_id"]].rename(columns={"line_id": "own_line"}).reset_index(names="hop")
    others = calls[["line_id", "one_way", "stop_id", "place"]]
    starts = others.rename(columns={"stop_id": "from_stop", "place": "start"})
    ways = asked.merge(starts).merge(others.rename(columns={"stop_id": "to_stop"}))
    steps = ways["place"] - ways["start"]
    longer = (steps.where(ways["one_way"], steps.abs()) > 1) & (ways["line_id"] != ways["own_line"])
    return hops.index.isin(ways.loc[longer, "hop"])


def _as_arrays(links: pd.DataFrame, ids: pd.Index) -> Links:
    tail, head = (ids.get_indexer(links[end]).astype(np.int64) for end in ENDS)
    return Links(tail, head, links["minutes"].to_numpy(np.float64, copy=True))
