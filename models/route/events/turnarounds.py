"""Turnarounds, which close every vehicle's cycle."""

from collections import defaultdict

import numpy as np
import pandas as pd

from transitplan.models.route.events.clock import Clock
from transitplan.models.route.passengers.graph import pair_distances, sparse_graph
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import directed_links


def turnarounds(events: pd.DataFrame, tables: Tables, clock: Clock, settings: Settings) -> pd.DataFrame:
    """One for each pattern. It leads `shift` repetitions on, so that the fewest vehicles suffice."""
    trips = (
        events.groupby("pattern")
        .agg(
            line_id=("line_id", "first"),
            mode=("mode", "first"),
            repetitions=("repetitions", "first"),
            start=("stop_id", "first"),
            end=("stop_id", "last"),
            departure=("event_id", "first"),
            arrival=("event_id", "last"),
            duration=("lower", "sum"),
        )
        .reset_index(drop=True)
    )
    following, duration = _following_trips(trips), trips["duration"].to_numpy()
    alone = following == trips.index
    lower = np.full(len(trips), clock.units(settings.route.min_turnaround_minutes))
    way_back = _minutes_back(trips[alone], tables)
    lower[alone] += clock.units(np.minimum(way_back, duration[alone] / clock.units_per_minute))

    cycle = duration + lower + np.where(alone, 0, (duration + lower)[following])
    vehicles = -(-cycle * trips["repetitions"] // clock.period)
    return pd.DataFrame(
        {
            "type": "turnaround",
            "from_event": trips["arrival"],
            "to_event": trips["departure"].to_numpy()[following],
            "lower": lower,
            "upper": lower + clock.period - 1,
            "shift": np.where(following <= trips.index, vehicles, 0),
        }
    )


def _following_trips(trips: pd.DataFrame) -> np.ndarray:
    """The way back on the same line, else on an equally frequent line, else the trip itself."""
    following = np.arange(len(trips))
    for shared in ("line_id", "mode"):
        unpaired: defaultdict[tuple[object, ...], list[int]] = defaultdict(list)
        for trip in trips[following == trips.index].itertuples():
            kind = (getattr(trip, shared), trip.repetitions)
            is_loop = trip.start == trip.end
            if not is_loop and (opposite := unpaired[*kind, trip.end, trip.start]):
                other = opposite.pop()
                following[trip.Index], following[other] = other, trip.Index
            else:
                unpaired[*kind, trip.start, trip.end].append(trip.Index)
    return following


def _minutes_back(trips: pd.DataFrame, tables: Tables) -> np.ndarray:
    """Running empty from each trip's end to its start; infinite where no links lead there."""
    stops, links = pd.Index(tables["stops"]["stop_id"]), directed_links(tables["links"], "transit")
    tails, heads = stops.get_indexer(links["from_stop"]), stops.get_indexer(links["to_stop"])
    graph = sparse_graph(tails, heads, links["minutes"], len(stops))
    return pair_distances(graph, stops.get_indexer(trips["end"]), stops.get_indexer(trips["start"]))
