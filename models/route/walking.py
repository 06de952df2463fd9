"""Walks over the walk links, never through a zone."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from transitplan.models.route.graph import batches, pair_distances, sparse_graph
from transitplan.schemas.network import ENDS, directed_links
from transitplan.schemas.result import Tables

# In a city, walk links join nearly every stop to every other; these keep the walks few.
LONGEST_CHAIN_MINUTES = 60
NEAREST_STOPS = 12


class Footpaths:
    def __init__(self, tables: Tables) -> None:
        self._stops = pd.Index(tables["stops"]["stop_id"])
        self._links = directed_links(tables["links"], "walk")
        tails, heads = (self._stops.get_indexer(self._links[end]) for end in ENDS)
        minutes = self._links["minutes"].to_numpy()
        passable = (tables["stops"]["kind"] != "zone").to_numpy()[tails]
        # Each stop has a second node where walks start: only from there can a zone be left.
        self._graph = sparse_graph(
            np.concatenate([tails[passable], tails + len(self._stops)]),
            np.concatenate([heads[passable], heads]),
            np.concatenate([minutes[passable], minutes]),
            2 * len(self._stops),
        )

    def minutes(self, origins: pd.Series, destinations: pd.Series) -> np.ndarray:
        """Of the shortest walk for each pair; infinite where there is none."""
        starts = self._stops.get_indexer(origins) + len(self._stops)
        return pair_distances(self._graph, starts, self._stops.get_indexer(destinations))

    def between(self, stop_ids: pd.Series) -> pd.DataFrame:
        """`from_stop`, `to_stop`, `minutes` among these stops: every link, and chains to the nearest."""
        wanted = np.flatnonzero(self._stops.isin(stop_ids))
        starts = wanted[self._stops[wanted].isin(self._links["from_stop"])]
        chains = [self._nearest(batch, wanted) for batch in batches(starts, self._graph.shape[0])]
        links = self._links[self._links[ENDS].isin(set(self._stops[wanted])).all(axis=1)]
        walks = pd.concat([links[[*ENDS, "minutes"]], *chains]).groupby(ENDS, as_index=False).min()
        return walks[walks["from_stop"] != walks["to_stop"]]

    def _nearest(self, starts: np.ndarray, wanted: np.ndarray) -> pd.DataFrame:
        minutes = dijkstra(self._graph, indices=starts + len(self._stops), limit=LONGEST_CHAIN_MINUTES)[
            :, wanted
        ]
        rows, columns = np.nonzero(np.isfinite(minutes))
        walks = pd.DataFrame(
            {"start": starts[rows], "end": wanted[columns], "minutes": minutes[rows, columns]}
        )
        walks = walks[walks["start"] != walks["end"]].sort_values("minutes", kind="stable")
        walks = walks.groupby("start").head(NEAREST_STOPS)
        return walks.assign(from_stop=self._stops[walks["start"]], to_stop=self._stops[walks["end"]])[
            [*ENDS, "minutes"]
        ]
