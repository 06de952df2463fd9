"""The quickest ways over a set of links, never through a zone."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

CELLS_PER_BATCH = 2_000_000


class LinkGraph:
    """Stops are known by their rows. Each has a second node, where ways start: only that leaves a zone."""

    def __init__(self, stops: pd.DataFrame, links: pd.DataFrame) -> None:
        """`links` has a row for each direction, with `from_stop`, `to_stop` and `minutes`."""
        self._ids = pd.Index(stops["stop_id"])
        tails, heads = (self._ids.get_indexer(links[end]) for end in ("from_stop", "to_stop"))
        every = pd.DataFrame({"tail": tails, "head": heads, "minutes": links["minutes"].to_numpy(float)})
        self.links = every[(tails >= 0) & (heads >= 0)].groupby(["tail", "head"], as_index=False).min()
        passable = self.links[(stops["kind"] != "zone").to_numpy()[self.links["tail"]]]
        arcs = pd.concat([passable, self.links.assign(tail=self.links["tail"] + len(stops))])
        self._graph = sparse_graph(arcs["tail"], arcs["head"], arcs["minutes"], 2 * len(stops))

    def minutes(self, from_stops: pd.Series, to_stops: pd.Series) -> np.ndarray:
        """For each pair of stop ids; infinite where there is no way."""
        if self.links.empty:
            return np.full(len(from_stops), np.inf)
        return pair_distances(self._graph, *self._nodes(from_stops, to_stops))

    def paths(self, from_stops: pd.Series, to_stops: pd.Series) -> list[list[tuple[str, str]]]:
        """The links on each pair's way; none where there is no way."""
        (starts, ends), ids = self._nodes(from_stops, to_stops), self._ids.tolist() * 2
        found: list[list[tuple[str, str]]] = [[] for _ in starts]
        for batch in batches(starts, len(ids)):
            _, previous = dijkstra(self._graph, indices=batch, return_predecessors=True)
            for pair in np.flatnonzero(np.isin(starts, batch)):
                tree, nodes = previous[np.searchsorted(batch, starts[pair])], [ends[pair]]
                while tree[nodes[-1]] >= 0:
                    nodes.append(tree[nodes[-1]])
                found[pair] = list(pairwise(ids[node] for node in reversed(nodes)))
        return found

    def group_sizes(self) -> np.ndarray:
        """For each stop, how many stops the links join to it, itself included."""
        tails, heads = self.links["tail"], self.links["head"]
        _, group = connected_components(sparse_graph(tails, heads, np.ones(len(tails)), len(self._ids)))
        return np.bincount(group)[group]

    def ways_within(self, limit: np.ndarray | float) -> pd.DataFrame:
        """`tail`, `head` and `minutes` of every way that takes no longer. The limit may differ by stop."""
        ways, count = [self.links.iloc[:0]], len(self._ids)
        limits = np.broadcast_to(limit, count)
        for batch in batches(self.links["tail"].to_numpy(), 2 * count):
            minutes = dijkstra(self._graph, indices=batch + count, limit=limits[batch].max())[:, :count]
            rows, heads = np.nonzero(np.isfinite(minutes) & (minutes <= limits[batch, None]))
            ways.append(pd.DataFrame({"tail": batch[rows], "head": heads, "minutes": minutes[rows, heads]}))
        return pd.concat(ways, ignore_index=True)

    def _nodes(self, from_stops: pd.Series, to_stops: pd.Series) -> tuple[np.ndarray, np.ndarray]:
        return self._ids.get_indexer(from_stops) + len(self._ids), self._ids.get_indexer(to_stops)


def sparse_graph(tails: np.ndarray, heads: np.ndarray, costs: np.ndarray, size: int) -> csr_array:
    """For scipy's shortest paths, which take a stored zero as an arc and add up parallel arcs."""
    ends = (np.asarray(tails, np.int32), np.asarray(heads, np.int32))
    return csr_array((np.asarray(costs, float), ends), shape=(size, size))


def batches(sources: np.ndarray, width: int) -> Iterator[np.ndarray]:
    """The distinct sources in order, so few at a time that a row of `width` for each stays small."""
    distinct, step = np.unique(sources), max(1, CELLS_PER_BATCH // max(width, 1))
    return (distinct[start : start + step] for start in range(0, len(distinct), step))


def pair_distances(costs: csr_array, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    distances = np.empty(len(sources))
    for batch in batches(sources, costs.shape[0]):
        pairs = np.isin(sources, batch)
        from_batch = dijkstra(costs, indices=batch)
        distances[pairs] = from_batch[np.searchsorted(batch, sources[pairs]), targets[pairs]]
    return distances
