"""The problem as arrays. Stops are known by their position, and a plan is a list of stops for each line."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.int64]
Plan = list[list[int]]

TOLERANCE = 1e-9


class Track(NamedTuple):
    """Where lines may run. An edge is a link in both its directions."""

    edge: Indices  # [stop, stop]; -1 where there is none
    first_neighbour: Indices  # [stop]: its neighbours start here
    neighbours: Indices
    toward: Indices  # [target, stop]: the next stop of the cheapest way; negative where there is none
    may_start: Flags  # [line, stop]
    may_pass: Flags
    may_end: Flags


class Limits(NamedTuple):
    budget: float
    stop_cost: Floats
    edge_cost: Floats
    required: Flags  # and not served yet
    share_edges: bool


class Travel(NamedTuple):
    """Minutes include the dwell at each stop departed from, and are infinite where there is no way."""

    hop_minutes: Floats  # [stop, stop] over one edge
    ride_minutes: Floats  # [stop, stop] through the existing network, with at least one ride
    walk_minutes: Floats  # [stop, stop] on foot alone
    attached: Flags  # an existing ride or a walk starts or ends here
    exists: Flags
    has_demand: Flags
    transfer_minutes: float


class Goal(NamedTuple):
    """A group is the passengers of one pair who accept the same journey time."""

    counts_trips: bool
    population: Floats
    served: Flags  # by the existing network
    first_group: Indices  # [origin * stops + destination]: its groups start here
    accepted_minutes: Floats  # after the wait
    passengers: Floats


class Problem(NamedTuple):
    track: Track
    limits: Limits
    travel: Travel
    goal: Goal

    @property
    def line_count(self) -> int:
        return len(self.track.may_pass)

    @property
    def stop_count(self) -> int:
        return len(self.track.edge)

    @property
    def edge_ends(self) -> Indices:
        """Two rows, in the order of the edges."""
        return np.array(np.nonzero(np.triu(self.track.edge >= 0)))
