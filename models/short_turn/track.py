"""Finding the corridors: the whole network where there are no lines, else the metro lines."""

from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.models.short_turn.corridor import Corridor
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.network import ENDS, directed_links, link_km, may_end_line
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings

LONE_LINE = "metro"
TURNING = ["terminal", "turn"]


def lone_corridor(tables: Tables, settings: Settings) -> Corridor:
    """The network as one line, from the end that `stops` lists first."""
    links = directed_links(tables["links"], "transit")
    links = links.assign(km=link_km(links, settings)).set_index(ENDS)
    stop_ids = _path(nx.DiGraph(list(links.index)), tables["stops"])
    steps = [links.loc[list(pairwise(order))] for order in (stop_ids, stop_ids[::-1])]
    run, km = (np.array([[0.0, *step[column]] for step in steps]) for column in ("minutes", "km"))
    stops = tables["stops"].assign(can_turn=may_end_line).set_index("stop_id").loc[list(stop_ids)]
    can_turn, dwell = stops["can_turn"].to_numpy(), stops["dwell_minutes"].to_numpy()
    return Corridor((LONE_LINE,), stop_ids, run, km, can_turn, dwell, settings.vehicle.capacity)


def _path(track: nx.DiGraph, stops: pd.DataFrame) -> tuple[str, ...]:
    if flaw := _why_not_a_path(track):
        remedy = "On its own, short-turn takes the stops and links of one line; for a network use `transitplan run`."
        raise InputError(Fault(f"the line is not a simple two-way path: {flaw}", remedy))
    ends = [stop for stop in stops["stop_id"] if stop in track and track.out_degree(stop) == 1]
    return tuple(nx.shortest_path(track, *ends))


def _why_not_a_path(track: nx.DiGraph) -> str | None:
    if not track:
        return "it has no transit links"
    for one, other in track.edges:
        if not track.has_edge(other, one):
            return f"the link from {one} to {other} runs one way only"
    for stop, neighbours in track.adjacency():
        if len(neighbours) > 2:
            return f"it branches at stop {stop}, towards {', '.join(neighbours)}"
    if not nx.is_strongly_connected(track):
        return "it falls into separate parts"
    return "it is a ring" if track.number_of_edges() == 2 * len(track) else None


def metro_corridors(tables: Tables) -> tuple[list[Corridor], list[str]]:
    """The corridors that can be scheduled, and a note for each metro line that cannot."""
    patterns = tables["patterns"]
    calls = patterns.merge(tables["pattern_stops"]).sort_values(["direction", "sequence"], kind="stable")
    by_line = dict(list(calls[calls["mode"] != "bus"].groupby("line_id")))
    track = {line_id: _links_used(line) for line_id, line in by_line.items()}
    metro = patterns.loc[patterns["mode"] == "metro", "line_id"].unique()
    corridors, notes, unplaced = [], [], sorted(metro, key=lambda line_id: -len(track[line_id]))
    while unplaced:
        host = unplaced[0]
        nested = [
            each for each in unplaced[1:] if _nests(by_line[each], by_line[host], track[each] <= track[host])
        ]
        members = (host, *nested)
        unplaced = [each for each in unplaced if each not in members]
        sharing = [each for each in track if each not in members and track[each] & track[host]]
        if reason := _why_periodic(by_line[host], sharing, tables["stops"]):
            notes.append(stays_periodic(members, reason))
        else:
            corridors.append(_corridor(members, by_line, tables["stops"]))
    return corridors, notes


def stays_periodic(line_ids: tuple[str, ...], reason: str) -> str:
    along = f" (with {', '.join(line_ids[1:])} on its track)" if line_ids[1:] else ""
    return f"Line {line_ids[0]}{along} stays periodic: {reason}."


def _links_used(calls: pd.DataFrame) -> set[frozenset[str]]:
    return {
        frozenset(link) for _, stops in calls.groupby("pattern_id")["stop_id"] for link in pairwise(stops)
    }


def _is_path(calls: pd.DataFrame) -> bool:
    out, back = (calls.loc[calls["direction"] == direction, "stop_id"].tolist() for direction in (0, 1))
    return out == back[::-1] and len(set(out)) == len(out)


def _nests(calls: pd.DataFrame, host: pd.DataFrame, on_its_track: bool) -> bool:
    return on_its_track and _is_path(calls) and calls["capacity"].iloc[0] == host["capacity"].iloc[0]


def _why_periodic(calls: pd.DataFrame, sharing: list[str], stops: pd.DataFrame) -> str | None:
    if not _is_path(calls):
        return "it is not a simple two-way path"
    if not stops.loc[stops["stop_id"].isin(calls["stop_id"]), "kind"].isin(TURNING).any():
        return "none of its stops is of kind terminal or turn"
    if sharing:
        return f"it shares track with {', '.join(sharing)}, whose trains it must not be scheduled into"
    return None


def _corridor(line_ids: tuple[str, ...], by_line: dict[str, pd.DataFrame], stops: pd.DataFrame) -> Corridor:
    calls = by_line[line_ids[0]]
    stop_ids = tuple(calls.loc[calls["direction"] == 0, "stop_id"])
    run, km = (calls[column].to_numpy(copy=True).reshape(2, -1) for column in ("run_minutes", "km"))
    line_ends = {stop for each in line_ids for stop in by_line[each].groupby("direction")["stop_id"].first()}
    stops = stops.set_index("stop_id").loc[list(stop_ids)]
    can_turn = stops["kind"].isin(TURNING).to_numpy() | stops.index.isin(line_ends)
    return Corridor(
        line_ids, stop_ids, run, km, can_turn, stops["dwell_minutes"].to_numpy(), calls["capacity"].iloc[0]
    )
