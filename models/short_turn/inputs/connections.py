"""When each line leaves and reaches its stops: the times that passengers who change must go by."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables

HOP = ["line_id", "from_stop", "to_stop"]
Hop = tuple[str, str, str]
NO_TIMES = np.zeros(0)


@dataclass(frozen=True)
class Connections:
    """The lines of a corridor count as its `host`, since any of its services stands in for them."""

    host: Mapping[str, str] = field(default_factory=dict)
    _departures: Mapping[Hop, Floats] = field(default_factory=dict)
    _arrivals: Mapping[Hop, Floats] = field(default_factory=dict)

    def departures(self, line_id: str, from_stop: str, to_stop: str) -> Floats:
        return self._departures.get((self.host.get(line_id, line_id), from_stop, to_stop), NO_TIMES)

    def arrivals(self, line_id: str, from_stop: str, to_stop: str) -> Floats:
        return self._arrivals.get((self.host.get(line_id, line_id), from_stop, to_stop), NO_TIMES)

    def with_trips(self, tables: Tables) -> "Connections":
        calls = tables["trips"][["trip_id", "line_id"]].merge(tables["trip_stops"])
        return self.with_services(calls.assign(service_id=calls["trip_id"], skipped=False))

    def with_services(self, calls: pd.DataFrame) -> "Connections":
        """On each hop they replace what ran from the first of them to the last."""
        calls = calls.sort_values("sequence", kind="stable")
        ahead = calls.groupby("service_id")[["stop_id", "arrival", "skipped"]].shift(-1)
        hops = calls.assign(
            line_id=calls["line_id"].replace(dict(self.host)),
            from_stop=calls["stop_id"],
            to_stop=ahead["stop_id"],
            departure=calls["departure"].mask(calls["skipped"]),
            arrival=ahead["arrival"].where(ahead["skipped"].eq(False)),
        )
        rows = hops.groupby(HOP).indices
        return replace(
            self,
            _departures=_replaced(self._departures, rows, hops["departure"].to_numpy()),
            _arrivals=_replaced(self._arrivals, rows, hops["arrival"].to_numpy()),
        )


def _replaced(before: Mapping[Hop, Floats], rows: Mapping[Hop, Array], times: Floats) -> dict[Hop, Floats]:
    after = dict(before)
    for hop, own in rows.items():
        if len(new := times[own][~np.isnan(times[own])]):
            old = before.get(hop, NO_TIMES)
            after[hop] = np.sort(np.r_[new, old[(old < new.min()) | (old > new.max())]])
    return after
