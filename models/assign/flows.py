"""What an assignment consists of. All of it is linear in the passengers, so assignments can be mixed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from transitplan.models.assign.problem import Floats, Problem

JOURNEY = ("wait_minutes", "ride_minutes", "walk_minutes", "boardings")
WAIT, RIDE, WALK, BOARDINGS = range(len(JOURNEY))


class Flows(NamedTuple):
    boardings: Floats  # by call
    transfers: Floats  # the boardings that are not a journey's first
    riders: Floats  # on board on leaving the call
    alightings: Floats
    walkers: Floats  # by walk
    wait_minutes: Floats  # one element: the total
    direct: Floats  # one element: the passengers who board at most once
    journeys: Floats  # by pair: the expected JOURNEY


def no_flows(problem: Problem, journeys: Floats) -> Flows:
    lengths = (*[len(problem.calls)] * 4, len(problem.walks), 1, 1)
    return Flows._make([*map(np.zeros, lengths), journeys])


def loads_of(flows: Flows) -> Floats:
    """What crowding depends on."""
    return np.array([flows.boardings, flows.riders])


def mix(parts: Sequence[Flows], weights: Floats) -> Flows:
    fields = zip(*parts, strict=True)
    return Flows._make(sum(map(np.multiply, weights, field)) for field in fields)
