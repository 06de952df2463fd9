"""Which candidate lines keep each of today's stops within a walk of a line."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from transitplan.models.lines.network import Flags, Ints, Network
from transitplan.models.lines.pool.lines import Pool


class Covers(NamedTuple):
    """A row for each stop that must be covered, unless covering another stop covers it too."""

    stop_ids: list[str]
    lines: sparse.csr_array  # 1 for the lines that cover it
    links: sparse.csr_array  # 1 for the links on which every line does

    def unmet(self, trips: Ints) -> Ints:
        return np.flatnonzero(self.lines @ trips == 0) if self.stop_ids else np.empty(0, np.int64)

    def beyond(self, served_links: Flags) -> sparse.csr_array:
        """The rows of `lines` that service on these links does not meet anyway."""
        return self.lines[self.links @ served_links == 0]


def covers_of(pool: Pool, network: Network, needs: dict[str, frozenset[str]]) -> Covers:
    calls, count = pool.calls, len(network.stop_ids)
    rows = [row for row, near in enumerate(needs.values()) for _ in near]
    stops = network.stop_ids.get_indexer([stop for near in needs.values() for stop in near])
    near = _ones(rows, stops, (len(needs), count))
    kept = _hardest(near)
    near, serving = near[kept], calls.may_board | calls.may_alight
    lines_at = _ones(calls.stop[serving], calls.line[serving], (count, len(pool)))
    always = np.flatnonzero(~np.isin(network.links.tail, calls.stop[~serving]))
    links_from = _ones(network.links.tail[always], always, (count, len(network.km)))
    return Covers(np.array(list(needs))[kept].tolist(), (near @ lines_at).sign(), near @ links_from)


def _hardest(near: sparse.csr_array) -> Ints:
    """The rows that hold no other row, and the first of equal ones."""
    common, size = sparse.coo_array(near @ near.T), near.sum(axis=1)
    holds = common.data == size[common.col]
    yields = holds & ((size[common.row] > size[common.col]) | (common.row > common.col))
    return np.setdiff1d(np.arange(len(size)), common.row[yields])


def _ones(rows: Ints | list[int], columns: Ints, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(columns)), (np.asarray(rows, np.int64), columns)), shape)
