"""Walks over the walk links, never through a zone."""

from itertools import groupby, pairwise

import numpy as np
import pandas as pd
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from transitplan.models.route.passengers.graph import batches, pair_distances, sparse_graph
from transitplan.schemas.result import Tables
from transitplan.schemas.views.network import ENDS, directed_links

WALK = [*ENDS, "minutes"]
# In a city, walk links join nearly every stop to every other; these keep the walks few.
LONGEST_CHAIN_MINUTES = 30
NEAREST_STOPS = 10


class Footpaths:
    """Each stop has a second node, where journeys start: only from there can a zone be left."""

    def __init__(self, tables: Tables) -> None:
        self._stops = pd.Index(tables["stops"]["stop_id"])
        self._is_zone = (tables["stops"]["kind"] == "zone").to_numpy()
        self._links = directed_links(tables["links"], "walk")[WALK]
        self._graph = self._graph_of(self._links)

    def minutes(self, pairs: pd.DataFrame) -> np.ndarray:
        """Of the shortest walk for each pair; infinite where there is none."""
        return pair_distances(self._graph, *self._nodes(pairs))

    def between(self, stop_ids: pd.Series) -> pd.DataFrame:
        """The walks among these stops: every link, and chains of links to the nearest."""
        wanted = np.flatnonzero(self._stops.isin(stop_ids.unique()))
        starts = wanted[self._stops[wanted].isin(self._links["from_stop"])]
        chains = [self._nearest(batch, wanted) for batch in batches(starts, self._graph.shape[0])]
        links = self._links[self._links[ENDS].isin(set(self._stops[wanted])).all(axis=1)]
        return pd.concat([links, *chains]).groupby(ENDS, as_index=False).min()

    def needed_by(self, pairs: pd.DataFrame, rides: pd.DataFrame) -> pd.DataFrame:
        """The walks, however long, on each pair's quickest way over the walk links and these rides."""
        graph = self._graph_of(pd.concat([rides[WALK], self._links]).drop_duplicates(ENDS))
        ridden = set(zip(*(self._stops.get_indexer(rides[end]) for end in ENDS), strict=True))
        starts, ends = self._nodes(pairs)
        walks = set()
        for start in np.unique(starts):
            _, previous = dijkstra(graph, indices=start, return_predecessors=True)
            for end in ends[starts == start]:
                hops = pairwise(node % len(self._stops) for node in _path(previous, end))
                legs = [list(leg) for is_ride, leg in groupby(hops, ridden.__contains__) if not is_ride]
                walks |= {(self._stops[leg[0][0]], self._stops[leg[-1][1]]) for leg in legs}
        needed = pd.DataFrame(sorted(walks), columns=["origin", "destination"])
        return needed.assign(minutes=self.minutes(needed)).set_axis(WALK, axis=1)

    def _nodes(self, pairs: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
        starts, ends = (self._stops.get_indexer(pairs[end]) for end in ("origin", "destination"))
        return starts + len(self._stops), ends

    def _graph_of(self, links: pd.DataFrame) -> csr_array:
        tails, heads = (self._stops.get_indexer(links[end]) for end in ENDS)
        minutes, passable = links["minutes"].to_numpy(), ~self._is_zone[tails]
        return sparse_graph(
            np.concatenate([tails[passable], tails + len(self._stops)]),
            np.concatenate([heads[passable], heads]),
            np.concatenate([minutes[passable], minutes]),
            2 * len(self._stops),
        )

    def _nearest(self, starts: np.ndarray, wanted: np.ndarray) -> pd.DataFrame:
        minutes = dijkstra(self._graph, indices=starts + len(self._stops), limit=LONGEST_CHAIN_MINUTES)
        rows, columns = np.nonzero(np.isfinite(minutes[:, wanted]) & (starts[:, None] != wanted))
        ends = wanted[columns]
        walks = pd.DataFrame({"from_stop": starts[rows], "to_stop": ends, "minutes": minutes[rows, ends]})
        walks = walks.sort_values("minutes", kind="stable").groupby("from_stop").head(NEAREST_STOPS)
        return walks.assign(**{end: self._stops[walks[end]] for end in ENDS})


def _path(previous: np.ndarray, end: int) -> list[int]:
    nodes = [end]
    while previous[nodes[-1]] >= 0:
        nodes.append(previous[nodes[-1]])
    return nodes[::-1]
