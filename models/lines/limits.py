"""The least and the most trips on each link."""

import numpy as np
import pandas as pd

from transitplan.models.lines.network import TOLERANCE, Ints, Network
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, directed_links


def trip_limits(tables: Tables, network: Network, settings: Settings) -> tuple[Ints, Floats]:
    """In the planning period, from the table `links` and from any given loads."""
    hours, given = settings.period_minutes / 60, read_given_loads(tables, network, settings)
    least = np.ceil(network.table["min_trips_per_hour"].fillna(0).to_numpy() * hours - TOLERANCE)
    most = np.floor(network.table["max_trips_per_hour"].fillna(np.inf).to_numpy() * hours + TOLERANCE)
    if given is not None:
        least, most = np.fmax(least, given["min_trips"]), np.fmin(most, given["max_trips"])
    return np.asarray(least, np.int64), np.asarray(most, float)


def read_given_loads(tables: Tables, network: Network, settings: Settings) -> pd.DataFrame | None:
    """A row for each link. Loads that were worked out for the unscaled demand say nothing of another."""
    if "given_loads" not in tables or settings.demand.scale != 1:
        return None
    one_way = tables["links"].loc[tables["links"]["one_way"], [*ENDS, "one_way"]].drop_duplicates()
    rows = tables["given_loads"].merge(one_way, how="left")
    rows = directed_links(rows.assign(one_way=rows["one_way"].notna(), minutes=0, mode="transit"))
    return network.table[ENDS].merge(rows, how="left")
