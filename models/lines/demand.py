"""The pairs that a line plan must carry."""

from typing import NamedTuple

import numpy as np

from transitplan.models.lines.network import TOLERANCE, Flags, Ints, Network
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.demand import PAIR, period_demand


class Demand(NamedTuple):
    """Sorted by origin and destination."""

    origin: Ints
    destination: Ints  # an arrival node
    passengers: Floats

    def loads(self, network: Network, usable: Flags) -> Floats:
        """On each link, when everybody takes a shortest path."""
        return network.shortest_paths(self.origin, self.destination, usable) @ self.passengers

    def least_minutes(self, network: Network, usable: Flags) -> Floats:
        return network.least_minutes(self.origin, self.destination, usable)


def read_demand(tables: Tables, network: Network, settings: Settings) -> Demand:
    """Without those who cannot get there, and those who are as fast on foot."""
    rows = period_demand(tables["demand"], settings)
    origin, destination = (network.stop_ids.get_indexer(rows[end]).astype(np.int64) for end in PAIR)
    everybody = Demand(origin, network.arrival[destination], rows["passengers"].to_numpy())
    all_links = np.ones(len(network.km), bool)
    least, on_foot = (everybody.least_minutes(network, usable) for usable in (all_links, ~all_links))
    order = np.lexsort((everybody.destination, origin))
    riding = order[(least + TOLERANCE < on_foot)[order]]
    return Demand._make(part[riding] for part in everybody)


def folded(demand: Demand, corridor: Ints) -> Demand:
    """Each pair once, in the corridor's direction, with the passengers of its busier direction."""
    matrix = np.zeros((corridor.max() + 1,) * 2)
    matrix[demand.origin, demand.destination] = demand.passengers
    along = np.ix_(corridor, corridor)
    matrix[along] = np.triu(np.maximum(matrix, matrix.T)[along])
    origin, destination = (np.ascontiguousarray(part) for part in np.nonzero(matrix))
    return Demand(origin, destination, matrix[origin, destination])
