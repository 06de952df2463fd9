"""From the surveyed tables to the problem's arrays."""

import numpy as np
import pandas as pd
from scipy.sparse import csgraph

from transitplan.models.design.inputs.candidates import StudyArea
from transitplan.models.design.problem import (
    TOLERANCE,
    Flags,
    Floats,
    Goal,
    Indices,
    Limits,
    Problem,
    Track,
    Travel,
)
from transitplan.models.design.search.valuation import join_at
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.design import DesignSettings
from transitplan.schemas.views.demand import PAIR, travelling


def encode(area: StudyArea, settings: Settings) -> Problem:
    edge, edge_cost = _edges(area)
    goal = _goal(area, settings)
    limits = Limits(
        budget=(settings.design.budget or 0.0) * (1 + TOLERANCE),
        stop_cost=np.array(area.stops["build_cost"].fillna(0)),
        edge_cost=edge_cost,
        required=area.stops.index.isin(settings.design.required_stops) & ~goal.served,
        share_edges=settings.design.share_links,
    )
    tails, heads = np.nonzero(edge >= 0)
    track = Track(
        edge,
        np.searchsorted(tails, np.arange(len(edge) + 1)),
        heads.copy(),
        shortest_paths(step_costs(edge, limits))[1],
        *_roles(area.stops.index, settings.design),
    )
    return Problem(track, limits, _travel(area, settings), goal)


def step_costs(edge: Indices, limits: Limits) -> Floats:
    """The cost of going on from one stop to the next: the edge, and the stop reached."""
    return np.append(limits.edge_cost, np.inf)[edge] + limits.stop_cost


def shortest_paths(lengths: Floats) -> tuple[Floats, Indices]:
    """Distances and predecessors between all nodes. An infinite length means no arc."""
    graph = csgraph.csgraph_from_dense(lengths, null_value=np.inf)
    distances, predecessors = csgraph.dijkstra(graph, return_predecessors=True)
    return distances, predecessors.astype(np.int64)


def _matrix(stop_ids: pd.Index, arcs: pd.DataFrame, column: str = "minutes") -> Floats:
    matrix = np.full((len(stop_ids), len(stop_ids)), np.inf)
    matrix[stop_ids.get_indexer(arcs["from_stop"]), stop_ids.get_indexer(arcs["to_stop"])] = arcs[column]
    return matrix


def _edges(area: StudyArea) -> tuple[Indices, Floats]:
    link = _matrix(area.stops.index, area.track, "link")
    tails, heads = np.nonzero(np.triu(np.isfinite(link)))
    edge = np.full(link.shape, -1, dtype=np.int64)
    edge[tails, heads] = edge[heads, tails] = np.arange(len(tails))
    out, back = link[tails, heads].astype(int), link[heads, tails].astype(int)
    link_cost = area.links["build_cost"].fillna(0).to_numpy()
    return edge, link_cost[out] + link_cost[back] * (out != back)


def _roles(stop_ids: pd.Index, design: DesignSettings) -> tuple[Flags, Flags, Flags]:
    lines = design.line_ends.values()
    starts = np.array([stop_ids.isin(line.from_stops) for line in lines])
    ends = np.array([stop_ids.isin(line.to_stops) for line in lines])
    others = ~starts & ~ends
    return (
        np.where(starts.any(axis=1, keepdims=True), starts, others),
        others,
        np.where(ends.any(axis=1, keepdims=True), ends, others),
    )


def _travel(area: StudyArea, settings: Settings) -> Travel:
    stops, penalty = area.stops, float(settings.route.transfer_penalty_minutes)
    dwell = stops["dwell_minutes"]
    walk = _matrix(stops.index, area.walks)
    ride = np.full_like(walk, np.inf)
    services = np.zeros(len(stops), dtype=int)
    for _, hops in area.rides.groupby("service"):
        called = stops.index.isin(hops["from_stop"]) | stops.index.isin(hops["to_stop"])
        minutes, _ = shortest_paths(_matrix(stops.index[called], hops) + dwell.to_numpy()[called, None])
        ride[np.ix_(called, called)] = np.minimum(ride[np.ix_(called, called)], minutes)
        services += called
    on_foot = np.isfinite(walk).any(axis=0) | np.isfinite(walk).any(axis=1)
    exists = np.array(stops["build_cost"].isna())
    for junction in np.flatnonzero(exists & (stops["kind"] != "zone") & (on_foot | (services > 1))):
        join_at(junction, len(stops), ride, walk, penalty)
    hop = _matrix(stops.index, area.track) + dwell.to_numpy()[:, None]
    has_demand = stops.index.isin(area.demand["origin"]) | stops.index.isin(area.demand["destination"])
    return Travel(hop, ride, walk, on_foot | (services > 0), exists, has_demand, penalty)


def _goal(area: StudyArea, settings: Settings) -> Goal:
    stop_ids, rows = area.stops.index, travelling(area.demand, settings)
    origins, destinations = (stop_ids.get_indexer(rows[end]) for end in PAIR)
    accepted = rows["other_mode_minutes"].fillna(np.finfo(float).max) - settings.design.wait_minutes
    keys = {"pair": origins * len(stop_ids) + destinations, "accepted": accepted + TOLERANCE}
    groups = rows.assign(**keys).groupby(list(keys), as_index=False)["passengers"].sum()
    return Goal(
        counts_trips=settings.design.objective == "trips",
        population=np.array(area.stops["population"]),
        served=stop_ids.isin(area.rides["from_stop"]) | stop_ids.isin(area.rides["to_stop"]),
        first_group=np.searchsorted(groups["pair"], np.arange(len(stop_ids) ** 2 + 1)),
        accepted_minutes=np.array(groups["accepted"]),
        passengers=np.array(groups["passengers"]),
    )
