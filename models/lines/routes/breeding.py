"""Populations of route sets that borrow routes from each other. With ample time they beat one long cooling.

A population soon settles on one family of routes. So there are several islands, whose best meet at the end.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.threads import on_threads
from transitplan.models.lines.network import Ints

# Visits for each route, stop of a route and stop of the network.
FOUNDER_VISITS, CHILD_VISITS, ISLAND_VISITS = 2.5, 1.85, 250
# As multiples of the temperature at which routes freeze.
FOUNDER_HEAT, CHILD_HEAT = (2.1, 0.5), (2.6, 0.65)
FOUNDERS, SURVIVORS = 30, 4
ISLANDS_SHARE = 0.8  # of the time
SAME_MINUTES = 1e-5


class Member(NamedTuple):
    minutes: float
    routes: list[Ints]


class Trial(NamedTuple):
    """One cooling, from the parent's routes or from none."""

    parent: Member | None
    donors: list[Ints]
    heat: tuple[float, float]
    visits: float
    seed: int


Cool = Callable[[Trial, Deadline], Member]


def islands_for(size: int, visits: float, threads: int) -> int:
    """For each thread. `size` is routes x their most stops x all stops; `visits` are all that time allows."""
    return int(ISLANDS_SHARE * visits / (ISLAND_VISITS * size * threads))


def breed(
    cool: Cool, size: int, islands: int, streams: list[np.random.Generator], deadline: Deadline
) -> None:
    """Each stream of random numbers has a thread, and so many islands."""
    apart, kept = (
        deadline.within(ISLANDS_SHARE * deadline.remaining),
        -(-FOUNDERS // (islands * len(streams))),
    )

    def settle(random: np.random.Generator) -> list[Member]:
        limits = (apart.within(apart.remaining / left) for left in range(islands, 0, -1))
        return [best for limit in limits for best in _island(cool, size, random, limit)[:kept]]

    elite = [member for found in on_threads(settle, streams, len(streams)) for member in found]
    on_threads(partial(_evolved, elite, cool, size, deadline=deadline), streams, len(streams))


def _island(cool: Cool, size: int, random: np.random.Generator, deadline: Deadline) -> list[Member]:
    founders: list[Member] = []
    while len(founders) < FOUNDERS and not deadline():
        founders.append(cool(Trial(None, [], FOUNDER_HEAT, FOUNDER_VISITS * size, _seed(random)), deadline))
    return _evolved(founders, cool, size, random, deadline)


def _evolved(
    first: list[Member], cool: Cool, size: int, random: np.random.Generator, deadline: Deadline
) -> list[Member]:
    """The best first. A child takes the place of the worst, and the worst die out as time passes."""
    members, seconds = (
        sorted((each for each in first if each.minutes < np.inf), key=_minutes),
        deadline.remaining,
    )
    while members and not deadline():
        del members[SURVIVORS + round((len(first) - SURVIVORS) * deadline.remaining / seconds) :]
        donors = {
            min(own, own[::-1]): route for each in members for route in each.routes for own in [tuple(route)]
        }
        parent = members[random.integers(len(members))]
        child = cool(
            Trial(parent, list(donors.values()), CHILD_HEAT, CHILD_VISITS * size, _seed(random)), deadline
        )
        if all(abs(child.minutes - member.minutes) > SAME_MINUTES for member in members):
            members = sorted([*members, child], key=_minutes)[:-1]
    return members


def _minutes(member: Member) -> float:
    return member.minutes


def _seed(random: np.random.Generator) -> int:
    return int(random.integers(2**62))
