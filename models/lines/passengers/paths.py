"""The quickest ways over the links and on foot, whatever lines run there."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from transitplan.models.lines.network import TOLERANCE, TRACE_MINUTES, Flags, Ints, Network
from transitplan.models.lines.passengers.walks import Neighbours, Walks
from transitplan.models.solver.program import Floats
from transitplan.schemas.views.paths import batches

# The graph has each node three times, so that no walk can follow another.
AFTER_RIDE, AFTER_WALK, SETTING_OUT = range(3)


class Paths(NamedTuple):
    minutes: Floats  # of each pair; infinite where it has no way
    links: sparse.csr_array  # pairs by links: 1 where the pair rides over the link

    def of(self, pairs: Ints) -> "Paths":
        return Paths(self.minutes[pairs], self.links[pairs])


class PathFinder(NamedTuple):
    network: Network
    walks: Walks

    def quickest(self, origins: Ints, destinations: Ints, usable: Flags) -> Paths:
        """A pair that is as quick on foot rides over no link."""
        graph, count = self._graph(usable), self.network.node_count
        minutes, steps = np.empty(len(origins)), [np.empty((3, 0), np.int64)]
        for batch in batches(origins, graph.shape[0]):
            pairs = np.flatnonzero(np.isin(origins, batch))
            tree = np.searchsorted(batch, origins[pairs])
            reached, before = dijkstra(graph, indices=SETTING_OUT * count + batch, return_predecessors=True)
            minutes[pairs], alighting = self._finish(reached, tree, origins[pairs], destinations[pairs])
            steps += _rides(before, tree[alighting >= 0], pairs[alighting >= 0], alighting[alighting >= 0])
        pair, tail, head = np.concatenate(steps, axis=1)
        shape = (len(origins), len(self.network.km))
        return Paths(minutes, sparse.csr_array((np.ones(len(pair)), (pair, self._link(tail, head))), shape))

    def diverted(self, paths: Paths, origins: Ints, destinations: Ints, usable: Flags) -> Paths:
        """The paths once only these links are usable. Only pairs that lose a link are routed again."""
        hit = np.flatnonzero(paths.links @ ~usable)
        if not len(hit):
            return paths
        new, place = self.quickest(origins[hit], destinations[hit], usable), np.arange(len(origins))
        place[hit] = len(origins) + np.arange(len(hit))
        links = sparse.vstack([paths.links, new.links], format="csr")
        return Paths(np.append(paths.minutes, new.minutes), links).of(place)

    def _graph(self, usable: Flags) -> sparse.csr_array:
        rides = self.network.graph(usable, walking=False)
        changes, first_walks = _as_graph(self.walks.for_change), _as_graph(self.walks.from_origin)
        nothing = sparse.csr_array(rides.shape)
        layers = [[rides, changes, None], [rides, None, None], [None, first_walks, nothing]]
        return sparse.block_array(layers, format="csr")

    def _finish(self, reached: Floats, tree: Ints, origins: Ints, destinations: Ints) -> tuple[Floats, Ints]:
        """Each pair's minutes, and the node where it leaves its last vehicle, or -1."""
        last_walks = self.walks.to_destination
        pair, walk = last_walks.of(destinations)
        node, first = last_walks.node[walk], np.searchsorted(pair, np.arange(len(tree)))
        on_foot = node == origins[pair]
        minutes = np.where(on_foot, 0, reached[tree[pair], node]) + last_walks.minutes[walk]
        ranked = minutes - TOLERANCE * on_foot
        least = np.flatnonzero(ranked == np.minimum.reduceat(ranked, first)[pair])
        best = least[np.searchsorted(least, first)]
        return minutes[best], np.where(on_foot[best] | np.isinf(minutes[best]), -1, node[best])

    def _link(self, tails: Ints, heads: Ints) -> Ints:
        links, count = self.network.links, self.network.node_count
        keys = links.tail * count + self.network.arrival[links.head]
        order = np.argsort(keys)
        return order[np.searchsorted(keys[order], tails * count + heads)]


def _as_graph(walks: Neighbours) -> sparse.csr_array:
    shape = (len(walks.start) - 1,) * 2
    return sparse.csr_array((walks.minutes + TRACE_MINUTES, walks.node, walks.start), shape)


def _rides(before: Ints, tree: Ints, pairs: Ints, nodes: Ints) -> list[Ints]:
    """The pair, tail and head of every link ridden, traced back from these nodes."""
    count, steps = before.shape[1] // (SETTING_OUT + 1), []
    while len(pairs):
        previous = before[tree, nodes].astype(np.int64)
        steps.append(np.array([pairs, previous % count, nodes])[:, nodes // count == AFTER_RIDE])
        going = previous // count != SETTING_OUT
        tree, pairs, nodes = tree[going], pairs[going], previous[going]
    return steps
