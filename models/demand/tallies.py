"""The counts as linear equations in the pairs' passengers: one for each stop, and each route at a stop."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.assign.problem import Floats
from transitplan.models.demand.prior import Pairs
from transitplan.models.demand.usage import Usage
from transitplan.schemas.tables.counts import AT_GATES

KEY = ["kind", "stop_id", "route_id"]
ALL_ROUTES = ""


class Tallies:
    """Every stop has an equation, since files leave out the stops where nobody was counted."""

    def __init__(self, counts: pd.DataFrame, stops: pd.Index, calls: pd.DataFrame) -> None:
        """`calls` have `stop_id` and `route_id`, in the assignment's order."""
        self._stops, self._calls, self.kinds = stops, calls[KEY[1:]], list(counts["kind"].unique())
        by_route = self._calls[self._calls["route_id"].isin(counts["route_id"].dropna())].drop_duplicates()
        by_stop = pd.DataFrame({"stop_id": stops, "route_id": ALL_ROUTES})
        parts = [
            part.assign(kind=kind)
            for kind in self.kinds
            for part in [by_stop, by_route][: 1 if kind in AT_GATES else 2]
        ]
        self.rows = pd.concat(parts, ignore_index=True)[KEY]
        self._index = pd.MultiIndex.from_frame(self.rows)
        self.is_stop = (self.rows["route_id"] == ALL_ROUTES).to_numpy()

    def counted(self, counts: pd.DataFrame) -> Floats:
        return self._adding(counts["kind"], counts) @ counts["passengers"].to_numpy()

    def of_pairs(self, usage: Usage, pairs: Pairs) -> sparse.csr_array:
        """By equation and pair."""
        return sparse.csr_array(
            self.of_flows(usage.boarding, usage.alighting, pairs, sparse.eye_array(len(pairs.km)))
        )

    def of_flows(self, boardings: Any, alightings: Any, pairs: Pairs, passengers: Any) -> Any:
        """By equation, from vectors or matrices whose rows are calls, and pairs for `passengers`."""
        origins, destinations = (pd.DataFrame({"stop_id": self._stops[end]}) for end in pairs[:2])
        sources = {
            "boardings": (self._calls, boardings),
            "alightings": (self._calls, alightings),
            "entries": (origins, passengers),
            "exits": (destinations, passengers),
        }
        first, *others = (self._adding(kind, sources[kind][0]) @ sources[kind][1] for kind in self.kinds)
        return sum(others, first)

    def targets(self, counts: pd.DataFrame) -> tuple[Floats, Floats]:
        """What each equation should give, and whether it counts.

        As many get off as on. A route that was counted but does not run in the window leaves its passengers
        to the others at the stop, if those were counted too.
        """
        rows = self.rows.assign(target=self.counted(counts))
        totals = rows["target"].where(self.is_stop, 0).groupby(rows["kind"]).transform("sum")
        rows["target"] *= (totals.iloc[0] / totals).where(totals > 0, 0)
        at_stop = [rows["kind"], rows["stop_id"]]
        of_stop, of_routes = (
            rows["target"].where(chosen, 0).groupby(at_stop).transform("sum")
            for chosen in (self.is_stop, ~self.is_stop)
        )
        uncounted = self._calls.loc[~self._calls["route_id"].isin(rows["route_id"]), "stop_id"]
        spreads = ~self.is_stop & (of_routes > 0) & ~rows["stop_id"].isin(uncounted)
        holds = (totals > 0) & (self.is_stop | (of_routes > 0))
        return rows["target"].mask(spreads, rows["target"] * of_stop / of_routes).to_numpy(
            copy=True
        ), holds.to_numpy(float)

    def _adding(self, kind: str | pd.Series, items: pd.DataFrame) -> sparse.csr_array:
        """By equation and item: 1 where the item belongs to it."""
        keys = items.assign(kind=kind).reindex(columns=KEY)
        of_stop = self._index.get_indexer(pd.MultiIndex.from_frame(keys.assign(route_id=ALL_ROUTES)))
        of_route = self._index.get_indexer(pd.MultiIndex.from_frame(keys.astype("str")))
        rows, columns = np.concatenate([of_stop, of_route]), np.tile(np.arange(len(items)), 2)
        entries = np.ones(np.count_nonzero(rows >= 0)), (rows[rows >= 0], columns[rows >= 0])
        return sparse.csr_array(entries, shape=(len(self.rows), len(items)))
