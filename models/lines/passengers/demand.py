"""The pairs that a line plan must carry."""

from typing import NamedTuple

import numpy as np

from transitplan.models.lines.network import Flags, Ints
from transitplan.models.lines.passengers.paths import PathFinder, Paths
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.demand import PAIR, period_demand


class Demand(NamedTuple):
    """Sorted by origin and destination."""

    origin: Ints
    destination: Ints  # an arrival node
    passengers: Floats


def read_demand(
    tables: Tables, finder: PathFinder, usable: Flags, settings: Settings
) -> tuple[Demand, Paths]:
    """With their quickest paths over these links. Without those who have none, or are as fast on foot."""
    rows, network = period_demand(tables["demand"], settings), finder.network
    origin, destination = (network.stop_ids.get_indexer(rows[end]).astype(np.int64) for end in PAIR)
    everybody = Demand(origin, network.arrival[destination], rows["passengers"].to_numpy())
    paths = finder.quickest(everybody.origin, everybody.destination, usable)
    order = np.lexsort((everybody.destination, origin))
    riding = order[np.diff(paths.links.indptr)[order] > 0]
    return Demand._make(part[riding] for part in everybody), paths.of(riding)


def folded(demand: Demand, corridor: Ints) -> Demand:
    """Each pair once, in the corridor's direction, with the passengers of its busier direction."""
    matrix = np.zeros((corridor.max() + 1,) * 2)
    matrix[demand.origin, demand.destination] = demand.passengers
    along = np.ix_(corridor, corridor)
    matrix[along] = np.triu(np.maximum(matrix, matrix.T)[along])
    origin, destination = (np.ascontiguousarray(part) for part in np.nonzero(matrix))
    return Demand(origin, destination, matrix[origin, destination])
