"""A feed's stops, with the platforms of one place joined into a station."""

import networkx as nx
import pandas as pd

from transitplan.formats import limits
from transitplan.formats.faults import faults_at, refuse
from transitplan.formats.gtfs import tables
from transitplan.formats.gtfs.feed import Feed
from transitplan.formats.gtfs.geometry import neighbours

SAME_PLACE_KM = 0.15
MOST_NEIGHBOURS = 12


def read_stops(feed: Feed, calls: pd.DataFrame) -> pd.DataFrame:
    """Every stop by id, with `name`, `lat`, `lon`, `stop_code`, and the `station` that stands for it."""
    stops = feed.read(tables.STOPS).rename(
        columns={"stop_name": "name", "stop_lat": "lat", "stop_lon": "lon"}
    )
    stops = stops.drop_duplicates("stop_id").set_index("stop_id")
    called = calls["stop_id"].dropna()
    unknown = called[~called.isin(stops.index)].sort_index().drop_duplicates()
    refuse(faults_at(unknown, "unknown stop {!r}", "Add it to stops.txt.", feed.file(tables.STOP_TIMES)))
    on_earth = (
        (stops["lat"].abs() <= 90) & (stops["lon"].abs() <= 180) & (stops[["lat", "lon"]] != 0).any(axis=1)
    )
    stops.loc[~on_earth, ["lat", "lon"]] = None
    parent = (
        stops["parent_station"]
        .where(stops["parent_station"].isin(stops.index))
        .fillna(stops.index.to_series())
    )
    # A boarding area's parent is a platform.
    station = parent.map(parent)
    stops[["lat", "lon"]] = stops[["lat", "lon"]].fillna(
        stops.groupby(station)[["lat", "lon"]].transform("mean")
    )
    served = stops[stops.index.isin(station[called.unique()])]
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
