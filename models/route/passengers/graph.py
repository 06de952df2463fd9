"""The graph that passengers move through: the events, and a node for each origin and destination."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from transitplan.schemas.result import Tables
from transitplan.schemas.views.paths import sparse_graph

TRAVELLED = ("drive", "wait", "change")
NO_ACTIVITY = -1
# Far below a time unit on any route, so it only settles ties in favour of fewer changes.
CHANGE_TIE_BREAK = 2.0**-20


@dataclass(frozen=True)
class Graph:
    """Its first nodes are the rows of `events`."""

    costs: csr_array
    arcs: pd.DataFrame
    """`tail`, `head`, `duration` with any penalty, `is_change` and the `activity`'s row; sorted by node."""
    origins: np.ndarray
    """The node of each row of `routed_demand`; likewise `destinations`."""
    destinations: np.ndarray

    @property
    def node_count(self) -> int:
        return self.costs.shape[0]


def build_graph(network: Tables, durations: np.ndarray) -> Graph:
    """The graph when each activity takes its entry in `durations`."""
    events, demand = network["events"], network["routed_demand"]
    origins, origin_stops = pd.factorize(demand["origin"])
    destinations, destination_stops = pd.factorize(demand["destination"])
    first_destination = len(events) + len(origin_stops)
    size = first_destination + len(destination_stops)

    boarding = _end_walks(network, origin_stops, "departure")
    alighting = _end_walks(network, destination_stops, "arrival")
    walks = pd.concat(
        [
            boarding.assign(tail=boarding["end"] + len(events), head=boarding["event"]),
            alighting.assign(tail=alighting["event"], head=alighting["end"] + first_destination),
        ]
    )[["tail", "head", "duration"]].assign(is_change=False, activity=NO_ACTIVITY)
    arcs = pd.concat([_travelled_arcs(network, durations), walks])

    cost = (arcs["duration"] + CHANGE_TIE_BREAK * arcs["is_change"]).to_numpy()
    key = (arcs["tail"] * size + arcs["head"]).to_numpy()
    order = np.lexsort((cost, key))
    cheapest = order[np.diff(key[order], prepend=-1) > 0]
    arcs = arcs.iloc[cheapest]
    costs = sparse_graph(arcs["tail"], arcs["head"], cost[cheapest], size)
    return Graph(costs, arcs, origins + len(events), destinations + first_destination)


def event_rows(network: Tables) -> tuple[np.ndarray, np.ndarray]:
    """The rows of `events` at which each activity starts, and ends."""
    ids, activities = pd.Index(network["events"]["event_id"]), network["activities"]
    return ids.get_indexer(activities["from_event"]), ids.get_indexer(activities["to_event"])


def _travelled_arcs(network: Tables, durations: np.ndarray) -> pd.DataFrame:
    kind = network["activities"]["type"]
    is_change = (kind == "change").to_numpy()
    tails, heads = event_rows(network)
    arcs = {
        "tail": tails,
        "head": heads,
        "duration": durations + network["clock"]["change_penalty"].item() * is_change,
        "is_change": is_change,
        "activity": np.arange(len(kind)),
    }
    return pd.DataFrame(arcs)[kind.isin(TRAVELLED).to_numpy()]


def _end_walks(network: Tables, ends: pd.Index, event_type: str) -> pd.DataFrame:
    """The `duration` between each `end` of a journey and each `event` of that type within its reach."""
    walks = pd.DataFrame({"end_stop": ends, "stop_id": ends, "duration": 0})
    if (access := network.get("access")) is not None:
        names = ("end_stop", "stop_id") if event_type == "departure" else ("stop_id", "end_stop")
        walks = pd.concat([walks, access.rename(columns={"from_stop": names[0], "to_stop": names[1]})])
    walks = walks.assign(end=ends.get_indexer(walks["end_stop"]))
    events = network["events"].assign(event=np.arange(len(network["events"])))
    usable = events.loc[(events["type"] == event_type) & events["for_passengers"], ["stop_id", "event"]]
    return walks[walks["end"] >= 0].merge(usable, on="stop_id")
