"""The stops and links as arrays, and shortest paths over them."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, directed_links, link_km

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
Path = tuple[int, ...]

TOLERANCE = 1e-6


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
    walks: Links  # their heads are arrival nodes
    table: pd.DataFrame  # the rows of `links`

    @property
    def node_count(self) -> int:
        return int(self.arrival.max(initial=-1)) + 1

    @cached_property
    def link_between(self) -> dict[tuple[int, int], int]:
        ends = zip(self.links.tail.tolist(), self.links.head.tolist(), strict=True)
        return {pair: link for link, pair in enumerate(ends)}

    def links_along(self, stops: Path) -> list[int]:
        return [self.link_between[pair] for pair in pairwise(stops)]

    def runs_both_ways(self, stops: Path) -> bool:
        return all((head, tail) in self.link_between for tail, head in pairwise(stops))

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
        # Without the trace of time, links of no minutes would make cycles of equal paths.
        entries = (minutes[fastest] + 1e-9, (tail[fastest], head[fastest]))
        return sparse.csr_array(entries, shape=(self.node_count, self.node_count))

    def least_minutes(self, origins: Ints, destinations: Ints, usable: Flags) -> Floats:
        sources, row = np.unique(origins, return_inverse=True)
        return dijkstra(self.graph(usable), indices=sources)[row, destinations]

    def shortest_paths(self, origins: Ints, destinations: Ints, usable: Flags) -> sparse.csr_array:
        """Links by pairs: 1 where the pair rides over the link."""
        graph = self.graph(usable)
        sources, row = np.unique(origins, return_inverse=True)
        before = dijkstra(graph, indices=sources, return_predecessors=True)[1]
        tail, head = self.links.tail, self.arrival[self.links.head]
        ridden = np.flatnonzero(usable & (self.links.minutes <= entries(graph, tail, head)))
        link_after = sparse.csr_array((ridden + 1, (tail[ridden], head[ridden])), shape=graph.shape)
        pairs, nodes, steps = np.arange(len(origins)), destinations, [np.empty((2, 0), np.int64)]
        while (going := before[row[pairs], nodes] >= 0).any():
            pairs, heads = pairs[going], nodes[going]
            nodes = before[row[pairs], heads]
            links = link_after[nodes, heads] - 1
            steps.append(np.array([links, pairs])[:, links >= 0])
        links, pairs = np.concatenate(steps, axis=1)
        return sparse.csr_array((np.ones(len(links)), (links, pairs)), shape=(len(self.km), len(origins)))


def entries(matrix: sparse.csr_array, rows: Ints, columns: Ints) -> Floats:
    # scipy answers an empty index with a sparse array.
    return matrix[rows, columns] if len(rows) else np.empty(0)


def whole_units(amounts: Floats) -> Floats:
    """Rounded up, but not for the sake of a rounding error."""
    return np.ceil(amounts - 1e-9)


def row_of(matrix: sparse.csr_array, row: int) -> Ints:
    """The columns that have entries."""
    return matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]]


def read_network(tables: Tables, settings: Settings) -> Network:
    stops = tables["stops"]
    ids = pd.Index(stops["stop_id"])
    is_zone = (stops["kind"] == "zone").to_numpy()
    arrival = np.where(is_zone, len(ids) + np.cumsum(is_zone) - 1, np.arange(len(ids)))
    transit = _transit_links(tables)
    walks = _as_arrays(directed_links(tables["links"], "walk"), ids)
    return Network(
        stop_ids=ids,
        arrival=arrival,
        dwell_minutes=stops["dwell_minutes"].fillna(settings.route.dwell_minutes[0]).to_numpy(),
        links=_as_arrays(transit, ids),
        km=link_km(transit, settings).to_numpy(),
        walks=walks._replace(head=arrival[walks.head]),
        table=transit,
    )


def _transit_links(tables: Tables) -> pd.DataFrame:
    """A given line may run between stops that no link joins, at its own minutes."""
    links = directed_links(tables["links"], "transit").assign(own_minutes=np.nan)
    if "line_stops" not in tables:
        return links
    calls = tables["line_stops"].sort_values(["line_id", "sequence"])
    calls = calls.assign(from_stop=calls.groupby("line_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    hops = calls.dropna(subset=["from_stop", "minutes"]).merge(tables["lines"][["line_id", "one_way"]])
    own = directed_links(
        hops[[*ENDS, "minutes", "one_way"]].assign(mode="transit", own_minutes=hops["minutes"])
    )
    return pd.concat([links, own]).drop_duplicates(ENDS, ignore_index=True)


def _as_arrays(links: pd.DataFrame, ids: pd.Index) -> Links:
    tail, head = (ids.get_indexer(links[end]).astype(np.int64) for end in ENDS)
    return Links(tail, head, links["minutes"].to_numpy(np.float64, copy=True))
