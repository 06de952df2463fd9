"""Platforms: the departures from one stop that the change rules treat alike."""

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.score.problem import NEVER, Boardings, row_starts, spread
from transitplan.schemas.result import Tables
from transitplan.schemas.views.changes import as_rules_see

# Longer than any time, so that a platform's departures sort before those of the next.
STRIDE = 4 * NEVER


def group_calls(hops: pd.DataFrame, side: str, tables: Tables) -> tuple[Array, pd.DataFrame]:
    """A number for each hop's call on this side of a change, and the `stop`, `route` and `trip` of each."""
    stop = hops["to_stop" if side == "from" else "from_stop"]
    calls = as_rules_see(hops[["route", "trip"]].assign(stop=stop), side, tables)
    numbers = calls.groupby(list(calls), sort=False, dropna=False).ngroup().to_numpy()
    return numbers, calls.iloc[np.unique(numbers, return_index=True)[1]]


class Platforms:
    def __init__(self, hops: pd.DataFrame, tables: Tables) -> None:
        self._none = len(hops)
        boardable = np.flatnonzero(hops["may_board"])[::-1]
        platform, self.calls = group_calls(hops.iloc[boardable], "to", tables)
        # Each platform's list ends with a departure that never comes.
        platform = np.concatenate([platform, np.arange(len(self.calls))])
        times = np.concatenate(
            [hops["departure"].to_numpy()[boardable], np.full(len(self.calls), STRIDE - 1)]
        )
        order = np.argsort(platform, kind="stable")
        self._keys = (platform * STRIDE + times)[order]
        self._connections = np.concatenate([boardable, np.full(len(self.calls), self._none)])[order]

    def later(self) -> Array:
        """For each connection, the next to leave from its platform."""
        later = np.full(self._none + 1, self._none)
        later[self._connections[:-1]] = self._connections[1:]
        return later[:-1]

    def first_after(self, arriving: Array, platforms: Array, moments: Array) -> Array:
        """The first connection that leaves each platform at the moment or later, and after `arriving`."""
        places = self._places(platforms, moments)
        # Where neither the ride nor the change takes any time, the scan's order decides what is later.
        while (unscanned := (self._connections[places] >= arriving) & self._is_real(places)).any():
            places += unscanned
        return self._connections[places]

    def boardings(self, access: pd.DataFrame, stop_count: int, window: int) -> Boardings:
        """`access` has `origin`, `to_stop` and `walk`. Each platform's first after the window is included."""
        ways = access.merge(
            self.calls[["stop"]].assign(platform=range(len(self.calls))), left_on="to_stop", right_on="stop"
        )
        origin, platform, walk = (ways[name].to_numpy(np.int64) for name in ("origin", "platform", "walk"))
        first, last = self._places(platform, walk), self._places(platform, walk + window)
        way, places = spread(first, last - first + self._is_real(last))
        leave = self._keys[places] % STRIDE - walk[way]
        order = np.argsort(origin[way] * STRIDE - leave, kind="stable")
        return Boardings(
            row_starts(origin[way], stop_count),
            self._connections[places[order]].astype(np.int32),
            walk[way[order]].astype(np.int32),
        )

    def _places(self, platforms: Array, moments: Array) -> Array:
        return np.searchsorted(self._keys, platforms * STRIDE + moments)

    def _is_real(self, places: Array) -> Array:
        return self._connections[places] != self._none
