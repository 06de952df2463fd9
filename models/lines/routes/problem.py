"""The route design problem, on the stops that two-way links join."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from transitplan.models.lines.network import TRACE_MINUTES, Flags, Ints, Network
from transitplan.models.solver.program import Floats
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.demand import PAIR, period_demand
from transitplan.schemas.views.network import directed_links, may_end_line


class Problem(NamedTuple):
    stops: Ints  # their rows in the table
    minutes: Floats  # by two stops; infinite without a link
    passengers: Floats
    left_out: float  # the passengers whom no routes could carry
    may_end: Flags
    penalty: float
    route_count: int
    fewest_stops: int
    most_stops: int
    most_route_minutes: float


def read_problem(tables: Tables, network: Network, settings: Settings) -> Problem:
    rules = settings.lines
    count, (fewest, most) = _required_rules(settings)
    tail, head, link_minutes = network.links.only(_two_way(network))
    stops = np.unique(tail)
    if not len(stops):
        problem = "lines.model=routes needs links that run both ways, and the scenario has none"
        raise InputError(Fault(problem, "Use lines.model=travel_time, which handles one-way streets."))
    minutes = np.full((len(stops), len(stops)), np.inf)
    minutes[np.searchsorted(stops, tail), np.searchsorted(stops, head)] = link_minutes
    demand = stop_demand(tables, settings)
    origin, destination = (network.stop_ids[stops].get_indexer(demand[end]) for end in PAIR)
    part = connected_components(np.isfinite(minutes))[1]
    joined = (origin >= 0) & (destination >= 0) & (part[origin] == part[destination])
    passengers = np.zeros_like(minutes)
    np.add.at(passengers, (origin[joined], destination[joined]), demand["passengers"][joined])
    return Problem(
        stops=stops,
        minutes=minutes,
        passengers=passengers,
        left_out=float(demand["passengers"][~joined].sum()),
        may_end=may_end_line(tables["stops"]).to_numpy()[stops],
        penalty=settings.route.transfer_penalty_minutes,
        route_count=count,
        fewest_stops=max(fewest, 2),
        most_stops=min(most, len(stops)),
        most_route_minutes=rules.max_route_minutes or np.inf,
    )


def link_graph(minutes: Floats) -> sparse.csr_array:
    return sparse.csr_array(np.where(np.isfinite(minutes), minutes + TRACE_MINUTES, 0))


def stop_demand(tables: Tables, settings: Settings) -> pd.DataFrame:
    """The passengers of a zone count for the stop with the shortest walk."""
    demand, stops = period_demand(tables["demand"], settings), tables["stops"]
    zones = stops.loc[stops["kind"] == "zone", "stop_id"]
    walks = directed_links(tables["links"], "walk").sort_values("minutes", kind="stable")
    for end, (zone, stop) in zip(PAIR, (("from_stop", "to_stop"), ("to_stop", "from_stop")), strict=True):
        nearest = walks[walks[zone].isin(zones) & ~walks[stop].isin(zones)].drop_duplicates(zone)
        stop_of = dict(zip(nearest[zone], nearest[stop], strict=True))
        demand[end] = pd.array([stop_of.get(place, place) for place in demand[end].tolist()], "str")
    return demand[demand["origin"] != demand["destination"]]


def _two_way(network: Network) -> Flags:
    """The links that a route may use. None passes through a zone."""
    ends = zip(network.links.tail.tolist(), network.links.head.tolist(), strict=True)
    is_stop = network.arrival == np.arange(len(network.arrival))
    return np.array([network.runs_both_ways(pair) and is_stop[list(pair)].all() for pair in ends], bool)


def _required_rules(settings: Settings) -> tuple[int, tuple[int, int]]:
    rules = settings.lines
    if rules.count is None or rules.stops is None:
        problem = "lines.model=routes needs the number of routes and the fewest and most stops of one"
        raise InputError(Fault(problem, "Set them, as in --set lines.count=6 --set 'lines.stops=[2,8]'."))
    if rules.stops[1] < max(rules.stops[0], 2):
        problem = f"lines.stops is {list(rules.stops)}"
        raise InputError(Fault(problem, "Give the fewest stops first, and allow a route two at least."))
    for key in ("keep", "forbid"):
        if getattr(rules, key):
            problem = f"lines.model=routes draws all routes anew, so it cannot follow lines.{key}"
            raise InputError(Fault(problem, f"Clear lines.{key}, or use lines.model=travel_time."))
    return rules.count, rules.stops
