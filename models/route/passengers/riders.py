"""Who rides, who walks, and how long the riders wait for their first vehicle."""

import numpy as np
import pandas as pd

from transitplan.models.route.events.clock import Clock
from transitplan.models.route.passengers.shortest import Routes
from transitplan.schemas.tables.route import ACCESS
from transitplan.schemas.views.network import ENDS

# Beyond this many, passengers walk to and from each pattern at its nearest stop only.
MANY_WALKS = 10_000


def access_walks(
    walks: pd.DataFrame, demand: pd.DataFrame, events: pd.DataFrame, clock: Clock
) -> pd.DataFrame:
    """The walks from an origin to a served stop, or from a served stop to a destination."""
    to_board = useful_walks(walks[walks["from_stop"].isin(demand["origin"].unique())], events, "departure")
    to_arrive = useful_walks(walks[walks["to_stop"].isin(demand["destination"].unique())], events, "arrival")
    access = pd.concat([to_board, to_arrive]).drop_duplicates(ENDS).sort_values(ENDS, ignore_index=True)
    return ACCESS.frame(access.assign(duration=clock.units(access["minutes"])))


def useful_walks(walks: pd.DataFrame, events: pd.DataFrame, event_type: str) -> pd.DataFrame:
    """Those that lead to a departure, or from an arrival."""
    outer, inner = ENDS if event_type == "departure" else ENDS[::-1]
    usable = events[(events["type"] == event_type) & events["for_passengers"] & ~events["at_zone"]]
    calls = usable[["stop_id", "pattern"]].rename(columns={"stop_id": inner})
    ways = walks[walks[inner].isin(calls[inner].unique())]
    if len(ways) <= MANY_WALKS:
        return ways
    in_place = calls.assign(**{outer: calls[inner]}, minutes=0.0)
    ways = pd.concat([in_place, ways.merge(calls)]).sort_values("minutes", kind="stable")
    nearest = ways.drop_duplicates([outer, "pattern"]).drop_duplicates(ENDS)
    return nearest.loc[nearest[outer] != nearest[inner], [*ENDS, "minutes"]]


def first_wait_minutes(routes: Routes, events: pd.DataFrame) -> np.ndarray:
    """Half the combined headway of the patterns that run each route's first leg; NaN without a route."""
    stop = pd.factorize(events["stop_id"])[0]
    calls = events[["pattern", "event_id", "trips_per_hour"]].assign(stop=stop)
    departures, arrivals = (
        calls[(events["type"] == kind) & events["for_passengers"]] for kind in ("departure", "arrival")
    )
    legs = pd.DataFrame({"start": stop[routes.first_boarding], "end": stop[routes.first_alighting]})
    runs = legs[routes.found].drop_duplicates().merge(departures, left_on="start", right_on="stop")
    runs = runs.merge(
        arrivals, left_on=["pattern", "end"], right_on=["pattern", "stop"], suffixes=("", "_end")
    )
    runs = runs[runs["event_id"] < runs["event_id_end"]].drop_duplicates(["start", "end", "pattern"])
    per_hour = legs.join(runs.groupby(["start", "end"])["trips_per_hour"].sum(), on=["start", "end"])
    return np.where(routes.found, 60 / per_hour["trips_per_hour"] / 2, np.nan)
