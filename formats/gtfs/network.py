"""The stations that are served, and the rides and walks between them."""

import numpy as np
import pandas as pd

from transitplan.formats.gtfs.geometry import km_between, neighbours
from transitplan.formats.gtfs.hops import weighted_mean
from transitplan.schemas.tables.scenario import LINKS, STOPS
from transitplan.schemas.views.network import ENDS

# Without a floor, the cheapest plan runs as seldom as capacity allows, which no agency would offer.
KEPT_TRIPS_PER_HOUR = 4
KEPT_SERVICE = (
    f"Plans keep today's service on every link, up to {KEPT_TRIPS_PER_HOUR} trips an hour. "
    "To free them, clear min_trips_per_hour in links.csv."
)
WALK_KM = 0.3
MOST_WALKS = 8
# At 4.5 km/h, over streets a third longer than the straight line.
WALK_MINUTES_PER_KM = 18
LEAST_WALK_MINUTES = 1
POSSIBLE_TRANSFERS, NO_TRANSFER = (0, 1, 2), 3


def served_stops(stops: pd.DataFrame, hops: pd.DataFrame) -> pd.DataFrame:
    """A route's outer ends are terminals. Where only some of its trips end, vehicles can turn."""
    served = stops[stops.index.isin(pd.concat([hops[end] for end in ENDS]).unique())]
    by_trip = hops.groupby("trip_id")
    ends = pd.concat([by_trip.head(1)[["route_id", "from_stop"]], by_trip.tail(1)[["route_id", "to_stop"]]])
    ends = pd.MultiIndex.from_arrays([ends["route_id"], ends["from_stop"].fillna(ends["to_stop"])]).unique()
    passed = hops.loc[hops["dwell_minutes"].notna(), ["route_id", "from_stop"]].drop_duplicates()
    outer = ends.difference(pd.MultiIndex.from_frame(passed))
    is_terminal, is_end = (served.index.isin(pairs.get_level_values(1)) for pairs in (outer, ends))
    kind = np.select([is_terminal if is_terminal.any() else is_end, is_end], ["terminal", "turn"], "stop")
    dwell = weighted_mean(hops, "dwell_minutes", ["from_stop"])
    return STOPS.frame(
        served.assign(kind=kind, dwell_minutes=dwell[dwell > 0].reindex(served.index)).reset_index()
    )


def read_links(
    stops: pd.DataFrame, hops: pd.DataFrame, transfers: pd.DataFrame, hours: float
) -> pd.DataFrame:
    kept = np.floor((hops.groupby(ENDS)["runs"].sum() / hours).round(2)).clip(upper=KEPT_TRIPS_PER_HOUR)
    rides = (
        weighted_mean(hops, "minutes", ENDS)
        .to_frame()
        .assign(mode="transit", min_trips_per_hour=kept)
        .reset_index()
    )
    walks = _walks(stops, hops, transfers).assign(mode="walk")
    links = pd.concat([rides, walks], ignore_index=True)
    links["km"] = km_between(stops, links["from_stop"], links["to_stop"]).round(3)
    on_foot = (links["km"] * WALK_MINUTES_PER_KM).round(1).fillna(0).clip(lower=LEAST_WALK_MINUTES)
    return LINKS.frame(_joined_directions(links.fillna({"minutes": on_foot})))


def _walks(stops: pd.DataFrame, hops: pd.DataFrame, transfers: pd.DataFrame) -> pd.DataFrame:
    """Those that the feed gives, and those to a near station that has another route."""
    routes = pd.concat([hops[[end, "route_id"]].drop_duplicates().set_index(end)["route_id"] for end in ENDS])
    routes_at = routes.groupby(level=0).agg(frozenset).to_dict()
    near = neighbours(stops[stops.index.isin(routes_at)], WALK_KM, MOST_WALKS)
    near = near[near["from_stop"].map(routes_at) != near["to_stop"].map(routes_at)]
    given = transfers.assign(**{end: transfers[f"{end}_id"].map(stops["station"]) for end in ENDS})
    given = given[given[ENDS].isin(list(routes_at)).all(axis=1) & (given["from_stop"] != given["to_stop"])]
    allowed = given[given["transfer_type"].fillna(0).isin(POSSIBLE_TRANSFERS)]
    allowed = allowed.assign(
        minutes=(allowed["min_transfer_time"].where(lambda time: time > 0) / 60).round(2)
    )
    allowed = allowed.groupby(ENDS, as_index=False)["minutes"].min()
    walks = (
        pd.concat([allowed, _reversed(allowed), near])
        .drop_duplicates(ENDS)
        .astype(dict.fromkeys(ENDS, "str"))
    )
    for_all = given[["from_route_id", "from_trip_id"]].isna().all(axis=1)
    banned = given.loc[for_all & (given["transfer_type"] == NO_TRANSFER), ENDS]
    return walks[~pd.MultiIndex.from_frame(walks[ENDS]).isin(list(banned.itertuples(index=False, name=None)))]


def _joined_directions(links: pd.DataFrame) -> pd.DataFrame:
    """Opposite links that are otherwise equal are written as one."""
    same = [*ENDS, "mode", "minutes", "min_trips_per_hour"]
    back = links[same].merge(_reversed(links)[same].reset_index(), how="left", on=same)["index"]
    return links.assign(one_way=back.isna())[~(back < links.index)].reset_index(drop=True)


def _reversed(links: pd.DataFrame) -> pd.DataFrame:
    return links.rename(columns=dict(zip(ENDS, ENDS[::-1], strict=True)))
