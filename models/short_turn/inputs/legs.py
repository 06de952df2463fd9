"""Each corridor's demand: the legs of everybody's shortest route over the lines."""

from collections.abc import Iterator
from itertools import groupby, pairwise
from typing import NamedTuple

import networkx as nx
import pandas as pd

from transitplan.models.short_turn.inputs.corridor import Corridor
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.demand import PAIR
from transitplan.schemas.views.network import directed_links


class Node(NamedTuple):
    stop_id: str
    line_id: str | None = None  # None on foot
    pattern_id: str | None = None
    sequence: int = 0


def corridor_legs(
    tables: Tables, settings: Settings, demand: pd.DataFrame, corridors: list[Corridor]
) -> pd.DataFrame:
    """The demand's rows once for each leg on a corridor, with its `line_id`, origin and destination."""
    hosts = {line_id: corridor.line_id for corridor in corridors for line_id in corridor.line_ids}
    graph, legs = _graph(tables, settings), []
    zones = set(tables["stops"].loc[tables["stops"]["kind"] == "zone", "stop_id"])
    for origin, destinations in demand.groupby("origin")["destination"].unique().items():
        closed = {Node(zone) for zone in zones - {origin}}
        paths = nx.single_source_dijkstra_path(
            graph,
            Node(origin),
            weight=lambda tail, _, edge, closed=closed: None if tail in closed else edge["weight"],
        )
        for destination in destinations:
            legs += [(origin, destination, *leg) for leg in _rides(paths.get(Node(destination), []), hosts)]
    rows = demand.merge(pd.DataFrame(legs, columns=[*PAIR, "line_id", "board", "alight"], dtype="str"))
    rows = rows.assign(origin=rows["board"], destination=rows["alight"])
    return rows[rows["origin"] != rows["destination"]]


def _rides(path: list[Node], hosts: dict[str, str]) -> Iterator[tuple[str, str, str]]:
    """A change between two lines of one corridor is no change once they are scheduled together."""
    on_board = [node for node in path if node.line_id is not None]
    for host, group in groupby(on_board, lambda node: hosts.get(node.line_id or "")):
        if host is not None:
            nodes = list(group)
            yield host, nodes[0].stop_id, nodes[-1].stop_id


def _graph(tables: Tables, settings: Settings) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(map(Node, tables["stops"]["stop_id"]))
    for walk in directed_links(tables["links"], "walk").itertuples():
        graph.add_edge(Node(walk.from_stop), Node(walk.to_stop), weight=walk.minutes)
    calls = tables["patterns"].merge(tables["pattern_stops"]).sort_values("sequence")
    for _, pattern in calls.groupby("pattern_id"):
        for here, there in pairwise(pattern.itertuples()):
            leaving, reaching = (Node(c.stop_id, c.line_id, c.pattern_id, c.sequence) for c in (here, there))
            boarding = 30 / here.trips_per_hour + settings.route.transfer_penalty_minutes
            graph.add_edge(Node(here.stop_id), leaving, weight=boarding)
            graph.add_edge(leaving, reaching, weight=there.run_minutes + there.dwell_minutes)
            graph.add_edge(reaching, Node(there.stop_id), weight=0)
    return graph
