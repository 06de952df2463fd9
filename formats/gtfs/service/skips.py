"""Telling a hop that passes stops without calling from one on a road or track of its own."""

from itertools import pairwise

import networkx as nx
import pandas as pd

from transitplan.formats.gtfs.geometry import projections
from transitplan.formats.gtfs.service.day import Day
from transitplan.schemas.views.network import ENDS

ROAD = "bus"
# The longest way by other stops, as a multiple of the straight line. Tracks bend more than a bus's streets.
ROAD_DETOUR, TRACK_DETOUR = 1.2, 1.6
# Where no vehicle calls at those stops in turn, they may be two sides of a triangle.
STRAIGHT_ON = 1.1
BESIDE_SHAPE_KM = 0.15


def km_by_skipped_stops(hops: pd.DataFrame, day: Day, shapes: pd.DataFrame) -> pd.Series:
    """For the first row of each hop and mode that skips stops: the length of its way by them."""
    evidence, around = Evidence(hops, day, shapes), {}
    distinct = hops.drop_duplicates([*ENDS, "mode"]).dropna(subset="km").sort_values("km", kind="stable")
    for mode, own in distinct.groupby("mode"):
        detour, links = ROAD_DETOUR if mode == ROAD else TRACK_DETOUR, nx.DiGraph()
        links.add_nodes_from(own["from_stop"])
        for row, trip, tail, head, km in own[["trip_id", *ENDS, "km"]].itertuples():
            lengths, ways = nx.single_source_dijkstra(links, tail, cutoff=km * detour)
            if head in ways and evidence.passes(trip, ways[head], straight=lengths[head] <= km * STRAIGHT_ON):
                around[row] = lengths[head]
            else:
                links.add_edge(tail, head, weight=km)
    return pd.Series(around, pd.Index(around, dtype="int64"), dtype=float)


class Evidence:
    def __init__(self, hops: pd.DataFrame, day: Day, shapes: pd.DataFrame) -> None:
        self._places = day.stops[["lon", "lat"]]
        self._shape_of = day.trips.groupby("source")["shape_id"].first().to_dict()
        self._courses = {name: own[["lon", "lat"]].to_numpy() for name, own in shapes.groupby("shape_id")}
        through = hops[ENDS].assign(onward=hops.groupby("trip_id")["to_stop"].shift(-1)).drop_duplicates()
        self._in_turn = set(through.itertuples(index=False, name=None))

    def passes(self, trip: str, way: list[str], *, straight: bool) -> bool:
        """Whether the trip goes by these stops: as its shape shows, or else as is likely."""
        course = self._courses.get(self._shape_of[trip])
        if course is not None and len(course) > 1:
            away, _ = projections(self._places.loc[way[1:-1]].to_numpy(), course)
            return bool((away.min(axis=1) <= BESIDE_SHAPE_KM).all())
        steps = zip(pairwise(way), way[2:], strict=False)
        return straight or all((*hop, onward) in self._in_turn for hop, onward in steps)
