"""How long a vehicle needs between the end of one trip and the start of another."""

from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.blocks import EMPTY_RUNS, TURNAROUNDS
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.network import ENDS, directed_links

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# A sparse graph would drop a link of no time.
SHORTEST_LINK_MINUTES = 1e-9


class Turns:
    """Stops are given by their positions in the table `stops`."""

    def __init__(self, tables: Tables, settings: Settings) -> None:
        self.rules, self.stops = settings.fleet, pd.Index(tables["stops"]["stop_id"])
        self._links = tables.get("links")
        self._km = plane_km(tables["stops"]).to_numpy(float)
        given = tables.get("turnarounds", TURNAROUNDS.frame()).set_index("stop_id")["minutes"]
        self.turnaround: Floats = (
            given.reindex(self.stops).fillna(settings.route.min_turnaround_minutes).to_numpy()
        )
        runs = directed_links(tables.get("empty_runs", EMPTY_RUNS.frame()).assign(mode="transit"))
        self._given = (*(self.rows(runs[end]) for end in ENDS), runs["minutes"].to_numpy())
        self._over_links: dict[int, Floats] = {}

    def rows(self, stop_ids: pd.Series | list[str]) -> Ints:
        return self.stops.get_indexer(stop_ids).astype(np.int64)

    def least_minutes(self, ends: Ints, starts: Ints) -> Floats:
        """From arriving at each of `ends` to leaving each of `starts`: the turnaround and any empty run."""
        return self.turnaround[ends, None] + self.empty_minutes(ends, starts)

    def empty_minutes(self, ends: Ints, starts: Ints) -> Floats:
        """A row for each of `ends` and a column for each of `starts`. Infinite where there is no way."""
        (ends, row), (starts, column) = (np.unique(stops, return_inverse=True) for stops in (ends, starts))
        km = np.linalg.norm(self._km[ends, None] - self._km[starts], axis=2)
        minutes = (
            km * (km > self.rules.same_place_km) * self.rules.empty_detour * 60 / self.rules.empty_speed_kmh
        )
        for end in np.flatnonzero(np.isnan(km).any(axis=1)):
            minutes[end] = np.where(np.isnan(km[end]), self._by_links(ends[end])[starts], minutes[end])
        tails, heads, given = self._given
        if len(given):
            asked = np.isin(tails, ends) & np.isin(heads, starts)
            minutes[ends.searchsorted(tails[asked]), starts.searchsorted(heads[asked])] = given[asked]
        minutes[ends[:, None] == starts] = 0
        return minutes[np.ix_(row, column)]

    def _by_links(self, stop: int) -> Floats:
        """Against one-way links where there is no other way, since the streets back may not be listed."""
        if stop not in self._over_links:
            along, against = (dijkstra(self._graph, directed, stop) for directed in (True, False))
            self._over_links[stop] = np.where(np.isfinite(along), along, against)
        return self._over_links[stop]

    @cached_property
    def _graph(self) -> sparse.csr_array:
        shape = (len(self.stops), len(self.stops))
        if self._links is None:
            return sparse.csr_array(shape)
        links = directed_links(self._links, "transit")
        links = links[links[ENDS].isin(list(self.stops)).all(axis=1)]
        ends = tuple(self.rows(links[end]).astype(np.int32) for end in ENDS)
        return sparse.csr_array((links["minutes"].clip(lower=SHORTEST_LINK_MINUTES), ends), shape)
