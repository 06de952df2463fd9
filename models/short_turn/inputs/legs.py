"""Each track's demand: the legs of everybody's shortest route over the lines."""

from collections.abc import Iterator, Mapping
from itertools import accumulate, groupby, pairwise
from typing import NamedTuple

import networkx as nx
import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.changes import change_times
from transitplan.schemas.views.demand import PAIR
from transitplan.schemas.views.network import ENDS, directed_links


class Node(NamedTuple):
    stop_id: str
    line_id: str | None = None  # None on foot
    pattern_id: str | None = None
    sequence: int = 0


class Change(NamedTuple):
    """The hop of another line before or after a leg, and the walk between the two."""

    line: str | None = None
    from_stop: str | None = None
    to_stop: str | None = None
    minutes: float = 0


FEEDER, ONWARD = ([f"{side}_{field}" for field in Change._fields] for side in ("feeder", "onward"))


def track_legs(
    tables: Tables, settings: Settings, demand: pd.DataFrame, track_of_line: Mapping[str, str]
) -> pd.DataFrame:
    """The demand's rows once for each leg on a `track`, with that leg's origin and destination.

    `start` and `end` are when they reach the platform or, with a feeder, could leave it if it came at once.
    The columns `FEEDER` and `ONWARD` hold each side's `Change`, with the least minutes that it takes.
    """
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
            path = paths.get(Node(destination), [])
            legs += [(origin, destination, *leg) for leg in _rides(graph, path, track_of_line)]
    found = pd.DataFrame(legs, columns=[*PAIR, "track", "board", "alight", "lead", *FEEDER, *ONWARD])
    found = found.astype("str").astype({"lead": float, FEEDER[-1]: float, ONWARD[-1]: float})
    found[FEEDER[-1]] = least_changes(found[[FEEDER[2], "board", FEEDER[-1]]], tables, settings)
    found[ONWARD[-1]] = least_changes(found[["alight", ONWARD[1], ONWARD[-1]]], tables, settings)
    rows = demand.merge(
        found.fillna(dict.fromkeys((FEEDER[-1], ONWARD[-1]), settings.route.min_transfer_minutes))
    )
    rows = rows.assign(
        origin=rows["board"],
        destination=rows["alight"],
        start=rows["start"] + rows["lead"],
        end=rows["end"] + rows["lead"],
    )
    return rows[rows["origin"] != rows["destination"]]


def least_changes(walks: pd.DataFrame, tables: Tables, settings: Settings) -> pd.Series:
    """For rows of two stops and the walk between them, as the score counts it. NaN if it cannot be made."""
    walks = walks.set_axis([*ENDS, "minutes"], axis=1)
    ways = walks.dropna().drop_duplicates(ENDS)
    sides = [
        pd.DataFrame({"stop": ways[end].unique(), "route": None, "trip": None}, dtype="str") for end in ENDS
    ]
    changes = change_times(sides[0], sides[1], ways[ways["from_stop"] != ways["to_stop"]], tables, settings)
    for end, side, rows in zip(ENDS, sides, ("from_row", "to_row"), strict=True):
        changes[end] = side["stop"].array[changes[rows].to_numpy(int)]
    return walks[ENDS].join(changes.set_index(ENDS)["minutes"], on=ENDS)["minutes"]


def _rides(
    graph: nx.DiGraph, path: list[Node], track_of_line: Mapping[str, str]
) -> Iterator[tuple[object, ...]]:
    """A change between two lines of one track is part of the leg, since they are scheduled together."""
    on_board = [at for at, node in enumerate(path) if node.line_id is not None]
    if not any(path[at].line_id in track_of_line for at in on_board):
        return
    elapsed = [0, *accumulate(graph.edges[step]["minutes"] for step in pairwise(path))]
    for track, group in groupby(
        enumerate(on_board), lambda each: track_of_line.get(path[each[1]].line_id or "")
    ):
        if track is None:
            continue
        (number, first), *_, (last_number, last) = group
        feeder, onward, lead = Change(), Change(), elapsed[first - 1]
        if number:
            left = on_board[number - 1]
            feeder = Change(
                path[left].line_id, path[left - 1].stop_id, path[left].stop_id, lead - elapsed[left]
            )
            boarded = max(at for at in range(left) if path[at].line_id is None)
            lead = elapsed[left] - graph.edges[path[boarded], path[boarded + 1]]["minutes"]
        if last_number + 1 < len(on_board):
            joined = on_board[last_number + 1]
            walk = elapsed[joined - 1] - elapsed[last]
            onward = Change(path[joined].line_id, path[joined].stop_id, path[joined + 1].stop_id, walk)
        yield track, path[first].stop_id, path[last].stop_id, lead, *feeder, *onward


def _graph(tables: Tables, settings: Settings) -> nx.DiGraph:
    graph = nx.DiGraph()
    graph.add_nodes_from(map(Node, tables["stops"]["stop_id"]))

    def join(tail: Node, head: Node, minutes: float, penalty: float = 0) -> None:
        graph.add_edge(tail, head, minutes=minutes, weight=minutes + penalty)

    for walk in directed_links(tables["links"], "walk").itertuples():
        join(Node(walk.from_stop), Node(walk.to_stop), walk.minutes)
    calls = tables["patterns"].merge(tables["pattern_stops"]).sort_values("sequence")
    for _, pattern in calls.groupby("pattern_id"):
        for here, there in pairwise(pattern.itertuples()):
            leaving, reaching = (Node(c.stop_id, c.line_id, c.pattern_id, c.sequence) for c in (here, there))
            join(
                Node(here.stop_id), leaving, 30 / here.trips_per_hour, settings.route.transfer_penalty_minutes
            )
            join(leaving, reaching, there.run_minutes + there.dwell_minutes)
            join(reaching, Node(there.stop_id), 0)
    return graph
