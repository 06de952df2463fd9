"""Finding the tracks: the whole network where there are no lines, else the metro lines."""

from collections import defaultdict
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.models.short_turn.inputs.corridor import Corridor
from transitplan.models.short_turn.inputs.network import Network, build_network
from transitplan.models.short_turn.simulation.plan import MOST_STOPS
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, directed_links, link_km, may_end_line

Track = Corridor | Network
LONE_LINE = "metro"
TURNING = ["terminal", "turn"]


def lone_corridor(tables: Tables, settings: Settings) -> Corridor:
    """The network as one line, from the end that `stops` lists first."""
    links, stops = directed_links(tables["links"], "transit"), tables["stops"]
    links = links.assign(km=link_km(links, settings)).set_index(ENDS)
    track = nx.DiGraph(list(links.index))
    if flaw := _why_not_a_path(track):
        remedy = "Give the lines of a network or ring in lines.csv, or let `transitplan run` plan them."
        raise InputError(Fault(f"the links are not a simple two-way path: {flaw}", remedy))
    ends = [stop for stop in stops["stop_id"] if stop in track and track.out_degree(stop) == 1]
    stops = stops.assign(can_turn=may_end_line)
    return _corridor((LONE_LINE,), nx.shortest_path(track, *ends), links, stops, settings.vehicle.capacity)


def metro_tracks(tables: Tables, settings: Settings) -> tuple[list[Track], list[str]]:
    """Lines that share track are scheduled together. Also a note for each reason why some stay periodic."""
    calls = tables["patterns"].merge(tables["pattern_stops"]).sort_values("sequence", kind="stable")
    calls = calls.assign(from_stop=calls.groupby("pattern_id")["stop_id"].shift(), to_stop=calls["stop_id"])
    steps = calls[calls["from_stop"].notna() & (calls["mode"] != "bus")].rename(
        columns={"run_minutes": "minutes"}
    )
    tracks: list[Track] = []
    periodic: dict[str, list[str]] = defaultdict(list)
    for group in _sharing_track(steps):
        if not (metro := sorted(set(group.loc[group["mode"] == "metro", "line_id"]))):
            continue
        is_path = not _why_not_a_path(_track(group)) and group["capacity"].nunique() == 1
        if reason := _why_periodic(group, tables["stops"]) or (
            not is_path and _why_no_network(tables, settings)
        ):
            periodic[reason] += metro
        elif is_path:
            tracks.append(_shared_corridor(group, tables["stops"]))
        else:
            tracks.append(build_network(calls[calls["line_id"].isin(metro)], tables["stops"]))
    return tracks, [stays_periodic(tuple(line_ids), reason) for reason, line_ids in periodic.items()]


def stays_periodic(line_ids: tuple[str, ...], reason: str) -> str:
    subject = f"Lines {', '.join(line_ids)} stay" if len(line_ids) > 1 else f"Line {line_ids[0]} stays"
    return f"{subject} periodic: {reason}."


def _sharing_track(steps: pd.DataFrame) -> list[pd.DataFrame]:
    links = map(frozenset, zip(steps["from_stop"], steps["to_stop"], strict=True))
    uses = nx.Graph(list(zip(steps["line_id"], links, strict=True)))
    groups = ([node for node in group if isinstance(node, str)] for group in nx.connected_components(uses))
    return [steps[steps["line_id"].isin(line_ids)] for line_ids in groups]


def _track(steps: pd.DataFrame) -> nx.DiGraph:
    return nx.from_pandas_edgelist(steps, *ENDS, create_using=nx.DiGraph)


def _why_not_a_path(track: nx.DiGraph) -> str | None:
    if not track:
        return "none is a transit link"
    for one, other in track.edges:
        if not track.has_edge(other, one):
            return f"the link from {one} to {other} runs one way only"
    for stop, neighbours in track.adjacency():
        if len(neighbours) > 2:
            return f"they branch at stop {stop}, towards {', '.join(neighbours)}"
    if not nx.is_strongly_connected(track):
        return "they fall into separate parts"
    if len(track) > MOST_STOPS:
        return f"a line may have at most {MOST_STOPS} stops"
    return "they form a ring" if track.number_of_edges() == 2 * len(track) else None


def _why_periodic(steps: pd.DataFrame, stops: pd.DataFrame) -> str | None:
    track, ends = _track(steps), steps.groupby("pattern_id").agg({"from_stop": "first", "to_stop": "last"})
    has_ring = ends["from_stop"].eq(ends["to_stop"]).any()
    if not (has_ring or stops.loc[stops["stop_id"].isin(list(track)), "kind"].isin(TURNING).any()):
        return "no stop on the way is of kind terminal or turn"
    if steps["mode"].nunique() > 1:
        return "the track is shared with lines of another mode"
    if not nx.is_strongly_connected(track):
        return "no line leads back over the track"
    return f"the track has more than {MOST_STOPS} stops" if len(track) > MOST_STOPS else None


def _why_no_network(tables: Tables, settings: Settings) -> str | None:
    if settings.short_turn.model == "exact" or settings.short_turn.strict_coverage:
        return "the exact model and strict coverage are for a simple two-way path, without branches or rings"
    return (
        None
        if "timetable" in tables
        else "branches and rings are scheduled from a timetable, and there is none"
    )


def _shared_corridor(steps: pd.DataFrame, stops: pd.DataFrame) -> Corridor:
    """It takes the name and direction of its longest line. Trains can turn wherever a line ends."""
    track, line_ids = _track(steps), tuple(steps["line_id"].value_counts().index)
    path = nx.shortest_path(track, *(stop for stop, neighbours in track.out_degree if neighbours == 1))
    step = steps[steps["line_id"] == line_ids[0]].sort_values("direction").iloc[0]
    if path.index(step["from_stop"]) > path.index(step["to_stop"]):
        path.reverse()
    line_ends = steps.groupby("pattern_id")["to_stop"].last()
    stops = stops.assign(can_turn=stops["kind"].isin(TURNING) | stops["stop_id"].isin(line_ends))
    return _corridor(line_ids, path, steps.groupby(ENDS)[["minutes", "km"]].mean(), stops, step["capacity"])


def _corridor(
    line_ids: tuple[str, ...], path: list[str], links: pd.DataFrame, stops: pd.DataFrame, capacity: float
) -> Corridor:
    both_ways = [links.loc[list(pairwise(order))] for order in (path, path[::-1])]
    run, km = (np.array([[0.0, *way[column]] for way in both_ways]) for column in ("minutes", "km"))
    own = stops.set_index("stop_id").loc[path]
    return Corridor(
        line_ids, tuple(path), run, km, own["can_turn"].to_numpy(), own["dwell_minutes"].to_numpy(), capacity
    )
