"""Kernels that find the quickest journey with each number of rides, by RAPTOR without a timetable."""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import step
from transitplan.models.lines.network import Ints
from transitplan.models.lines.passengers.walks import Walks
from transitplan.models.lines.pool.lines import Calls
from transitplan.models.solver.program import Floats

NOTHING = 1e-9
BEYOND_MINUTES = 1


class Labels(NamedTuple):
    """By the most rides and by node."""

    alighted: Floats  # the least minutes to get there without a last walk
    board: Ints  # the ride that did; -1 if fewer rides do
    alight: Ints
    ready: Floats  # the least minutes to board there
    walked_from: Ints


def new_labels(most_rides: int, node_count: int) -> Labels:
    kinds = (np.float64, np.int64, np.int64, np.float64, np.int64)
    return Labels._make(np.empty((most_rides + 1, node_count), kind) for kind in kinds)


@step
def set_out(walks: Walks, labels: Labels, origin: int, horizon: float) -> None:
    """The labels without a ride. Nodes beyond the horizon are never reached."""
    for node in range(labels.ready.shape[1]):
        labels.alighted[0, node] = labels.ready[0, node] = horizon + BEYOND_MINUTES
    labels.alighted[0, origin] = 0
    first_walks = walks.from_origin
    for walk in range(first_walks.start[origin], first_walks.start[origin + 1]):
        labels.ready[0, first_walks.node[walk]] = first_walks.minutes[walk]
        labels.walked_from[0, first_walks.node[walk]] = origin


@step
def ride_once_more(calls: Calls, walks: Walks, lines: Ints, room: Floats, labels: Labels, rides: int) -> bool:
    """Whether this many rides reach any node sooner."""
    for node in range(labels.ready.shape[1]):
        labels.alighted[rides, node], labels.board[rides, node] = labels.alighted[rides - 1, node], -1
        labels.ready[rides, node] = labels.ready[rides - 1, node]
        labels.walked_from[rides, node] = labels.walked_from[rides - 1, node]
    for line in lines:
        board, head_start = -1, np.inf
        for call in range(calls.start[line], calls.start[line + 1]):
            node, minutes = calls.arrival[call], head_start + calls.minutes[call]
            if minutes < labels.alighted[rides, node] - NOTHING and calls.may_alight[call]:
                labels.alighted[rides, node] = minutes
                labels.board[rides, node], labels.alight[rides, node] = board, call
            ready = labels.ready[rides - 1, calls.stop[call]]
            if room[call] <= NOTHING:
                head_start = np.inf
            elif ready < minutes - NOTHING and calls.may_board[call]:
                board, head_start = call, ready - calls.minutes[call]
    return _change(walks, labels, rides)


@step
def _change(walks: Walks, labels: Labels, rides: int) -> bool:
    changes, improved = walks.for_change, False
    for node in range(labels.ready.shape[1]):
        if labels.board[rides, node] >= 0:
            improved = True
            for walk in range(changes.start[node], changes.start[node + 1]):
                there, minutes = changes.node[walk], labels.alighted[rides, node] + changes.minutes[walk]
                if minutes < labels.ready[rides, there] - NOTHING:
                    labels.ready[rides, there], labels.walked_from[rides, there] = minutes, node
    return improved


@step
def walk_to(walks: Walks, labels: Labels, rides: int, destination: int) -> tuple[int, float]:
    """The node from which the quickest journey walks there, and the journey's minutes."""
    last_walks, best, least = walks.to_destination, destination, np.inf
    for walk in range(last_walks.start[destination], last_walks.start[destination + 1]):
        minutes = labels.alighted[rides, last_walks.node[walk]] + last_walks.minutes[walk]
        if minutes < least:
            best, least = last_walks.node[walk], minutes
    return best, least
