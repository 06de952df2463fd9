"""The way back for a new line whose streets or kerbs are one-way."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from transitplan.models.lines.network import Ints, Network, Path, row_of, trace

# How many times over a minute counts away from the way out, or between the ends of the two directions.
AWAY_WEIGHT, GAP_WEIGHT = 3, 4
ENDS_TRIED = 3


class WaysBack:
    """Stops are beside each other when a walk link joins them, as it does opposite kerbs."""

    def __init__(self, network: Network, roads: sparse.csr_array, ends: Ints) -> None:
        self._roads, self._weighted = roads, roads.copy()
        self._walks = network.graph(np.zeros(len(network.km), bool))
        self._may_end = np.isin(np.arange(network.node_count), ends)

    def beside(self, out: Path) -> Iterator[Path]:
        """From near its last stop to near its first, the best first."""
        on_way_out = np.zeros(len(self._may_end))
        on_way_out[list(out)] = 1
        near = (on_way_out + self._walks @ on_way_out) > 0
        self._weighted.data[:] = self._roads.data * np.where(near[self._roads.indices], 1, AWAY_WEIGHT)
        (starts, start_gaps), (ends, end_gaps) = self._ends_near(out[-1]), self._ends_near(out[0])
        minutes, before = dijkstra(self._weighted, indices=starts, return_predecessors=True)
        total = minutes[:, ends] + GAP_WEIGHT * (start_gaps[:, None] + end_gaps)
        for choice in np.argsort(total, axis=None)[: np.count_nonzero(np.isfinite(total))]:
            start, end = divmod(int(choice), len(ends))
            if starts[start] != ends[end]:
                yield trace(before[start], ends[end])[::-1]

    def _ends_near(self, stop: int) -> tuple[Ints, np.ndarray]:
        """The stop itself and the nearest others where a line may end, with the minutes on foot."""
        stops = row_of(self._walks, stop)
        minutes = self._walks.data[self._walks.indptr[stop] : self._walks.indptr[stop + 1]]
        nearest = np.argsort(minutes, kind="stable")
        nearest = nearest[self._may_end[stops[nearest]]][: ENDS_TRIED - 1]
        return np.append(stop, stops[nearest]), np.append(0, minutes[nearest])
