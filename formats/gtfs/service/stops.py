"""The stations that are served at some time of the day."""

import numpy as np
import pandas as pd

from transitplan.formats.gtfs.service.day import Day
from transitplan.formats.gtfs.service.hops import mean_of
from transitplan.schemas.tables.scenario import STOPS


def served_stops(day: Day, hops: pd.DataFrame) -> pd.DataFrame:
    """A route's outer ends are terminals. Where only some of its trips end, vehicles can turn."""
    served = day.stops[day.stops.index.isin(day.calls["stop_id"].unique())]
    ends = day.trips.melt("route_id", ["first_stop", "last_stop"])
    ends = pd.MultiIndex.from_frame(ends[["route_id", "value"]]).unique()
    passed = hops.loc[hops["dwell_minutes"].notna(), ["route_id", "from_stop"]].drop_duplicates()
    outer = ends.difference(pd.MultiIndex.from_frame(passed))
    is_terminal, is_end = (served.index.isin(pairs.get_level_values(1)) for pairs in (outer, ends))
    kind = np.select([is_terminal if is_terminal.any() else is_end, is_end], ["terminal", "turn"], "stop")
    dwell = mean_of(hops, "dwell_minutes", ["from_stop"]).round(2)
    return STOPS.frame(
        served.assign(kind=kind, dwell_minutes=dwell[dwell > 0].reindex(served.index)).reset_index()
    )
