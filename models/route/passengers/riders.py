"""Who rides, who walks, and how long the riders wait for their first vehicle."""

import numpy as np
import pandas as pd

from transitplan.models.route.events.clock import Clock
from transitplan.models.route.passengers.shortest import Routes
from transitplan.schemas.tables.route import ACCESS


def access_walks(
    walks: pd.DataFrame, demand: pd.DataFrame, events: pd.DataFrame, clock: Clock
) -> pd.DataFrame:
    """The walks from an origin to a served stop, or from a served stop to a destination."""
    served = events.loc[~events["at_zone"], "stop_id"].unique()
    to_board = walks["from_stop"].isin(demand["origin"].unique()) & walks["to_stop"].isin(served)
    to_arrive = walks["from_stop"].isin(served) & walks["to_stop"].isin(demand["destination"].unique())
    access = walks[to_board | to_arrive].reset_index(drop=True)
    return ACCESS.frame(access.assign(duration=clock.units(access["minutes"])))


def first_wait_minutes(routes: Routes, events: pd.DataFrame) -> np.ndarray:
    """Half the combined headway of the patterns that run each route's first leg; NaN without a route."""
    stop = pd.factorize(events["stop_id"])[0]
    calls = events[["pattern", "event_id", "trips_per_hour"]].assign(stop=stop)
    departures, arrivals = (calls[events["type"] == kind] for kind in ("departure", "arrival"))
    legs = pd.DataFrame({"start": stop[routes.first_boarding], "end": stop[routes.first_alighting]})
    runs = legs[routes.found].drop_duplicates().merge(departures, left_on="start", right_on="stop")
    runs = runs.merge(
        arrivals, left_on=["pattern", "end"], right_on=["pattern", "stop"], suffixes=("", "_end")
    )
    runs = runs[runs["event_id"] < runs["event_id_end"]].drop_duplicates(["start", "end", "pattern"])
    per_hour = legs.join(runs.groupby(["start", "end"])["trips_per_hour"].sum(), on=["start", "end"])
    return np.where(routes.found, 60 / per_hour["trips_per_hour"] / 2, np.nan)
