"""A feed's stops, with the platforms of one place joined into a station."""

import networkx as nx
import pandas as pd

from transitplan.formats import limits
from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.geometry import neighbours
from transitplan.formats.gtfs.service.ids import once_each, respelt

SAME_PLACE_KM = 0.15
MOST_NEIGHBOURS = 12
# Two rows for one id that agree to about 100 m are one stop.
SAME_ROW_DECIMALS = 3


def read_stops(feed: Feed, called: pd.Series) -> pd.DataFrame:
    """Every stop by id, with `name`, `lat`, `lon`, `stop_code` and `parent_station`."""
    rows = feed.read(tables.STOPS, spare=lambda rows: ~rows["stop_id"].isin(called))
    rows = rows.rename(columns={"stop_name": "name", "stop_lat": "lat", "stop_lon": "lon"})
    used = pd.concat([called, rows.loc[rows["stop_id"].isin(called), "parent_station"]])
    places = rows[["stop_id", "lat", "lon", "parent_station"]].round(SAME_ROW_DECIMALS)
    stops = once_each(rows[~places.duplicated()], "stop_id", used, feed.file(tables.STOPS))
    on_earth = (
        (stops["lat"].abs() <= 90) & (stops["lon"].abs() <= 180) & (stops[["lat", "lon"]] != 0).any(axis=1)
    )
    stops.loc[~on_earth, ["lat", "lon"]] = None
    return stops.assign(parent_station=respelt(stops["parent_station"], stops.index))


def joined_into_stations(stops: pd.DataFrame, calls: pd.DataFrame, feed: Feed) -> pd.DataFrame:
    """Each with the `station` that stands for it."""
    parents = stops["parent_station"]
    parent = parents.where(parents.isin(stops.index)).fillna(stops.index.to_series())
    # A boarding area's parent is a platform.
    station = parent.map(parent)
    stops = stops.fillna(stops.groupby(station)[["lat", "lon"]].transform("mean"))
    served = stops[stops.index.isin(station[calls["stop_id"].unique()])]
    limits.refuse_above(limits.STOPS, len(served), "stops", feed.file(tables.STOPS))
    namesakes = _namesakes(served, calls.assign(station=calls["stop_id"].map(station)))
    if joined := sum(stop != first for stop, first in namesakes.items()):
        metres = SAME_PLACE_KM * 1000
        feed.notes.append(f"{joined:,} stops are joined with one of the same name within {metres:g} m.")
    return stops.assign(station=station.map(lambda stop: namesakes.get(stop, stop)))


def _namesakes(stops: pd.DataFrame, calls: pd.DataFrame) -> dict[str, str]:
    """Many feeds give the platforms of a station, or the two sides of a street, no parent."""
    names = stops["name"].str.casefold()
    near = neighbours(stops, SAME_PLACE_KM, MOST_NEIGHBOURS)
    near = near[near["from_stop"].map(names) == near["to_stop"].map(names)]
    # Stops that a trip serves one after the other are two places, such as those along a street of that name.
    hops = pd.DataFrame({"from": calls.groupby("trip_id")["station"].shift(), "to": calls["station"]})
    in_sequence = set(hops.drop_duplicates().itertuples(index=False, name=None))
    graph = nx.Graph(list(near.itertuples(index=False, name=None)))
    joined: dict[str, str] = {}
    for group in nx.connected_components(graph):
        if not any(pair in in_sequence for pair in graph.subgraph(group).to_directed().edges):
            joined |= dict.fromkeys(group, min(group, key=lambda stop: (len(stop), stop)))
    return joined
