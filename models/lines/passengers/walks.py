"""Where passengers may walk, as arrays. A journey has one walk at most at each end and in each change."""

from typing import NamedTuple

import numpy as np

from transitplan.models.lines.network import Ints, Links, Network
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS
from transitplan.schemas.views.walks import walks


class Neighbours(NamedTuple):
    """Each node's walks, the first of which is to stay there."""

    start: Ints  # each node's first walk, and the number of walks
    node: Ints  # at the other end
    minutes: Floats

    def of(self, nodes: Ints) -> tuple[Ints, Ints]:
        """The walks of these nodes one after the other, each with the position of its node among them."""
        counts = self.start[nodes + 1] - self.start[nodes]
        owner = np.repeat(np.arange(len(nodes)), counts)
        return owner, np.arange(len(owner)) + (self.start[nodes] - (np.cumsum(counts) - counts))[owner]


class Walks(NamedTuple):
    from_origin: Neighbours
    for_change: Neighbours
    to_destination: Neighbours

    @property
    def possible(self) -> bool:
        return any(len(kind.node) >= len(kind.start) for kind in self)


def read_walks(tables: Tables, network: Network, settings: Settings) -> Walks:
    count, walking = network.node_count, settings.walking
    if not len(network.walks.tail) and walking.access_km is None and walking.change_km is None:
        return Walks._make([_by_tail(network.walks, count)] * len(Walks._fields))
    rows = walks(tables, settings)
    tail, head = (network.stop_ids.get_indexer(rows[end]).astype(np.int64) for end in ENDS)
    every = Links(tail, network.arrival[head], rows["minutes"].to_numpy(np.float64))
    at_ends, for_change = (every.only(rows[kind].to_numpy(bool)) for kind in ("at_ends", "for_change"))
    backwards = Links(at_ends.head, at_ends.tail, at_ends.minutes)
    return Walks(_by_tail(at_ends, count), _by_tail(for_change, count), _by_tail(backwards, count))


def _by_tail(links: Links, count: int) -> Neighbours:
    staying = Links(np.arange(count), np.arange(count), np.zeros(count))
    tail, head, minutes = Links._make(map(np.concatenate, zip(staying, links, strict=True)))
    order = np.argsort(tail, kind="stable")
    return Neighbours(np.searchsorted(tail[order], np.arange(count + 1)), head[order], minutes[order])
