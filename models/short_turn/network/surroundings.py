"""What the periodic day asks of a schedule that takes the place of some of its trips.

The day's blocks say where and when each train comes free before those trips, and is needed after them.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from transitplan.models.blocks import trips_in_turn
from transitplan.models.short_turn.network.duties import Pool
from transitplan.models.short_turn.network.periodic import Periodic, route_number
from transitplan.models.short_turn.network.problem import Metro
from transitplan.models.short_turn.problem import TOLERANCE, Schedule, Service
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings

FIRST, LAST = 0, -1


class Handover(NamedTuple):
    pool: Pool
    time: float
    is_needed: bool  # for a later trip; else the train comes free


class Surroundings(NamedTuple):
    trains: int  # that the periodic day needs
    handovers: list[Handover]
    returns: Schedule  # services in the place of the empty runs between the replaced trips


def surroundings(periodic: Periodic, tables: Tables, settings: Settings) -> Surroundings:
    metro, trips = periodic.outcome.metro, tables["trips"]
    spans = trips_in_turn(
        trips[trips["line_id"].isin(metro.network.line_ids)], tables["trip_stops"], tables, settings
    )
    spans[["start", "end"]] -= metro.task.window.start
    blocks = [list(block.itertuples()) for _, block in spans.groupby("block")]
    ways, handovers, returns = _Ways(metro), list[Handover](), Schedule()
    for block in blocks:
        inside = [trip for trip in block if trip.Index in periodic.services]
        handovers += _handovers(metro, block, inside, periodic.span.start)
        for came, goes in pairwise(inside):
            returns += ways.between(_pool(metro, came, LAST), _pool(metro, goes, FIRST), came.end, goes.start)
    return Surroundings(len(blocks), handovers, returns)


def _handovers(metro: Metro, block: list[Any], inside: list[Any], opening: float) -> Iterator[Handover]:
    """An empty run to the first of the replaced trips, or from the last, stays as it is."""
    before = [trip for trip in block if trip.start + TOLERANCE < opening]
    later, after = block[len(before) :], block[len(before) + len(inside) :]
    if before and later:
        yield Handover(_pool(metro, later[0], FIRST), before[-1].end + later[0].empty_minutes, False)
    elif before:
        yield Handover(_pool(metro, before[-1], LAST), before[-1].end, False)
    if after and inside:
        yield Handover(_pool(metro, inside[-1], LAST), after[0].start - after[0].empty_minutes, True)
    elif after:
        yield Handover(_pool(metro, after[0], FIRST), after[0].start, True)


def _pool(metro: Metro, trip: Any, end: int) -> Pool:
    route = metro.network.routes[route_number(metro, trip.line_id, trip.direction)]
    return metro.network.pool(route, 0, len(route.stops) - 1, end)


class _Ways:
    """The quickest services from one depot to another."""

    def __init__(self, metro: Metro) -> None:
        self._turn, network, self._graph = metro.task.rules.turn[0], metro.network, nx.MultiDiGraph()
        for number, route in enumerate(network.routes):
            dwells = metro.least_dwell[route.stops] * ~route.passes
            depots = [
                at
                for at, stop in enumerate(route.stops)
                if network.has_depot[stop] and metro.may_end(route, at)
            ]
            for first, last in combinations(depots, 2):
                zone = slice(first, last + 1)
                stands = np.r_[0, dwells[zone][1:-1], 0]
                departure = np.cumsum(np.r_[0, route.run[zone][1:]] + stands)
                service = Service(number, first, departure - stands, departure, route.passes[zone])
                ends = (network.pool(route, first, last, at) for at in (first, last))
                self._graph.add_edge(*ends, service=service, weight=service.end + self._turn)

    def between(self, origin: Pool, goal: Pool, earliest: float, latest: float) -> Schedule:
        """With the time to spare shared evenly among the turns. None at all where no track leads there."""
        if origin == goal or not nx.has_path(self._graph, origin, goal):
            return []
        legs = [
            min(self._graph[tail][head].values(), key=lambda edge: edge["weight"])["service"]
            for tail, head in pairwise(nx.shortest_path(self._graph, origin, goal, "weight"))
        ]
        turn = (latest - earliest - sum(leg.end for leg in legs)) / (len(legs) + 1)
        starts = earliest + np.cumsum([turn, *(leg.end + turn for leg in legs[:-1])])
        return [
            Service(leg.direction, leg.first, leg.arrival + start, leg.departure + start, leg.skipped)
            for leg, start in zip(legs, starts, strict=True)
        ]
