"""What the kernels work on. Minutes are whole units there, and stops are numbered from 0."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from transitplan.models.common.kernels import Array
from transitplan.models.lines.network import TOLERANCE
from transitplan.models.lines.routes.problem import Problem, link_graph
from transitplan.models.lines.routes.rows import WIDTH, aligned

# The longest journey that units of each size must hold, in multiples of the longest shortest path.
ROOM_IN_A_BYTE, ROOM_IN_TWO_BYTES = 3, 10
DRAFTS = 2
NOWHERE = -1


class Roads(NamedTuple):
    start: Array  # each stop's first neighbour, and the number of neighbours
    neighbour: Array
    minutes: Array  # by two stops; of the link between them
    units: Array
    least_minutes: Array  # by two stops
    towards: Array  # by goal and stop: the next stop on a shortest path
    may_end: Array
    ends: Array
    fewest_stops: int
    most_stops: int
    most_route_minutes: float


class Wishes(NamedTuple):
    """Tables by pair of stops are cut into blocks of columns: (block, stop, column in the block)."""

    weights: Array  # the mean journey's minutes for a unit; each pair counts above the diagonal
    unserved: Array  # the journeys without any route
    penalty: Array  # one number: the units for boarding
    joinable: int  # the pairs that links join, as `journeys` counts them


class Routes(NamedTuple):
    """The last rows are for drafts."""

    stops: Array
    units: Array  # from the stop before
    size: Array
    minutes: Array


class Space(NamedTuple):
    settled: Array  # the journeys on the routes that stay
    trial: Array  # the same, but while a draft is priced
    arrivals: Array  # by a draft's calls
    place: Array  # by stop: where it is on the route that is being changed


def read_arrays(problem: Problem) -> tuple[Roads, Wishes]:
    """Both directions of a link take their mean time here, so that journeys are the same both ways."""
    minutes = (problem.minutes + problem.minutes.T) / 2
    graph = link_graph(minutes)
    least, towards = dijkstra(graph, return_predecessors=True)
    kind, unit = _units(minutes[np.isfinite(minutes)], least, problem.penalty)
    largest, passengers = np.iinfo(kind).max, problem.passengers
    roads = Roads(
        start=graph.indptr.astype(np.int64),
        neighbour=graph.indices.astype(np.int64),
        minutes=minutes,
        units=np.minimum(minutes / unit, largest).round().astype(kind),
        least_minutes=least,
        towards=towards,
        may_end=problem.may_end.copy(),
        ends=np.flatnonzero(problem.may_end),
        fewest_stops=problem.fewest_stops,
        most_stops=problem.most_stops,
        most_route_minutes=float(problem.most_route_minutes),
    )
    weights = np.triu(passengers + passengers.T, 1) * unit / max(passengers.sum(), TOLERANCE)
    blocks = np.arange(len(least)) // WIDTH
    return roads, Wishes(
        weights=_in_blocks(weights.astype(np.float32), 0),
        unserved=_in_blocks(np.where(np.eye(len(least)), 0, largest).astype(kind), largest),
        penalty=np.array([round(problem.penalty / unit)], kind),
        joinable=int(np.count_nonzero(np.isfinite(least) & (blocks[:, None] <= blocks))),
    )


def new_routes(roads: Roads, count: int) -> Routes:
    """A draft may grow to hold every stop before it is cut to length."""
    shape = (count + DRAFTS, len(roads.may_end) + 1)
    return Routes(
        np.zeros(shape, np.int64),
        np.zeros(shape, roads.units.dtype),
        np.zeros(shape[0], np.int64),
        np.zeros(shape[0]),
    )


def new_space(wishes: Wishes) -> Space:
    settled, trial, arrivals = (aligned(wishes.unserved) for _ in range(3))
    return Space(settled, trial, arrivals, np.full(wishes.unserved.shape[1], NOWHERE))


def _units(link_minutes: Array, least: Array, penalty: float) -> tuple[type, float]:
    """Whole minutes in a byte where they fit, which is faster. Else a power of two, so halves stay exact."""
    longest_path, times = least[np.isfinite(least)].max() + penalty, np.append(link_minutes, penalty)
    longest_possible = (len(least) - 1) * (link_minutes.max() + penalty)
    fits = min(ROOM_IN_A_BYTE * longest_path, longest_possible) < np.iinfo(np.uint8).max
    if fits and np.all(times == times.round()):
        return np.uint8, 1.0
    room = min(ROOM_IN_TWO_BYTES * longest_path, longest_possible) + 1
    return np.uint16, 2 ** np.ceil(np.log2(room / np.iinfo(np.uint16).max))


def _in_blocks(table: Array, padding: int) -> Array:
    padded = np.pad(table, ((0, 0), (0, -len(table) % WIDTH)), constant_values=padding)
    return aligned(padded.reshape(len(table), -1, WIDTH).transpose(1, 0, 2))
