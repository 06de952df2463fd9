"""A population of route sets that pass routes to each other. With ample time it beats one long cooling."""

import math
import threading
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from transitplan.models.common.cooling import between
from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.network import Ints

# Visits for each route, stop of a route and stop of the network: the fewest for a founder, and for a child.
FOUNDER_VISITS, CHILD_VISITS = 3.7, 0.37
FOUNDING_SHARE, FEWEST_FOUNDERS, FOUNDERS_FACTOR, SURVIVORS = 0.11, 18, 1.6, 2
# As multiples of the temperature at which routes freeze.
FOUNDER_HEAT, CHILD_HEAT = (2.1, 0.5), (0.85, 0.33)
STEPS = 12
SAME_MINUTES = 1e-5


class Member(NamedTuple):
    minutes: float
    routes: list[Ints]


# Anneals the routes, or new ones, with so many visits at each temperature, and gives the best that it met.
Anneal = Callable[[list[Ints] | None, list[float], int, int], Member]


class Population:
    def __init__(self, size: int, visits: float, freezing: float, deadline: Deadline) -> None:
        """`visits` are all that the time allows, and `size` is routes x their most stops x all stops."""
        self._founders = int(FOUNDERS_FACTOR * math.sqrt(visits / (FOUNDER_VISITS * size)))
        self._founder_visits, self._child_visits = (
            FOUNDING_SHARE * visits / max(self._founders, 1),
            CHILD_VISITS * size,
        )
        self._freezing, self._deadline, self._seconds = freezing, deadline, deadline.remaining
        self._members: list[Member] = []
        self._lock = threading.Lock()

    @property
    def is_worthwhile(self) -> bool:
        return self._founders >= FEWEST_FOUNDERS

    def evolve(self, anneal: Anneal, random: np.random.Generator) -> None:
        """On each thread, until time is up. A child replaces its parent if it is better."""
        while not self._deadline():
            parent, routes = self._next_start(random)
            heat, visits = (
                (CHILD_HEAT, self._child_visits) if parent else (FOUNDER_HEAT, self._founder_visits)
            )
            temperatures = [self._freezing * between(*heat, step / (STEPS - 1)) for step in range(STEPS)]
            child = anneal(routes, temperatures, math.ceil(visits / STEPS), int(random.integers(2**62)))
            with self._lock:
                is_new = all(abs(child.minutes - member.minutes) > SAME_MINUTES for member in self._members)
                if is_new and child.minutes < (parent.minutes if parent else math.inf):
                    others = [member for member in self._members if member is not parent]
                    self._members = sorted([*others, child], key=lambda member: member.minutes)

    def _next_start(self, random: np.random.Generator) -> tuple[Member | None, list[Ints] | None]:
        """The worst die out as time passes."""
        left = self._deadline.remaining / self._seconds / (1 - FOUNDING_SHARE)
        with self._lock:
            if left > 1 or len(self._members) < SURVIVORS:
                return None, None
            del self._members[SURVIVORS + math.ceil(self._founders * left) :]
            parent, donor = (self._members[at] for at in random.choice(len(self._members), 2, replace=False))
        return parent, _crossed(parent.routes, donor.routes, random)


def _crossed(parent: list[Ints], donor: list[Ints], random: np.random.Generator) -> list[Ints]:
    """Up to half of the donor's routes, each in the place of the parent's that shares most links with it."""
    child, replaceable = list(parent), {place: _links(route) for place, route in enumerate(parent)}
    for given in random.permutation(len(donor))[: random.integers(1, (len(donor) + 1) // 2 + 1)]:
        links = _links(donor[given])
        place = max(replaceable, key=lambda place: len(replaceable[place] & links) + random.random())
        child[place] = donor[given]
        del replaceable[place]
    return child


def _links(route: Ints) -> set[frozenset[int]]:
    return set(map(frozenset, pairwise(route.tolist())))
