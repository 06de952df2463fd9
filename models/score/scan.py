"""The backward connection scan, to a batch of destinations at once: each has a lane of every row."""

from typing import NamedTuple

import numpy as np

from transitplan.models.common.kernels import Array, inlined, kernel
from transitplan.models.score.problem import NEVER, Connections


class Values(NamedTuple):
    """Of the best journey, by lane. The last row of each is for what does not exist, and holds NEVER."""

    aboard: Array  # by connection: for who rides it
    waiting: Array  # by connection: for who can board it, or any later one at its platform
    last_walk: Array  # by stop: the walk to the destination


def new_values(connections: int, stops: int, lanes: int) -> Values:
    return Values(
        *(np.full((rows + 1, lanes), NEVER, np.int32) for rows in (connections, connections, stops))
    )


@kernel
def scan(connections: Connections, values: Values) -> None:
    """Fills `aboard` and `waiting` from `last_walk`."""
    for connection in range(len(connections.departure)):
        aboard, waiting = values.aboard[connection], values.waiting[connection]
        aboard[:] = NEVER
        for change in range(connections.first_change[connection], connections.first_change[connection + 1]):
            _lower(aboard, values.waiting[connections.changes[change]], 0)
        for lane in range(len(aboard)):
            aboard[lane] += connections.penalty
        _lower(aboard, values.aboard[connections.onward[connection]], 0)
        _lower(aboard, values.last_walk[connections.head[connection]], connections.arrival[connection])
        later = values.waiting[connections.later[connection]]
        for lane in range(len(aboard)):
            waiting[lane] = min(aboard[lane], later[lane])


@inlined
def _lower(row: Array, other: Array, extra: int) -> None:
    for lane in range(len(row)):
        row[lane] = min(row[lane], np.int32(other[lane] + extra))
