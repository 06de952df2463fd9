"""The attractive rides of each platform: those worth boarding, should their vehicle come first."""

from typing import NamedTuple

import numpy as np

from transitplan.models.assign.problem import Indices, Network
from transitplan.models.common.kernels import inlined

RIDE = np.dtype([("board", "i4"), ("alight", "i4"), ("frequency", "f8"), ("cost", "f8")])


class Platforms(NamedTuple):
    """A platform's rides are `rides[start:end]`, cheapest first."""

    start: Indices
    end: Indices
    rides: np.ndarray


def new_platforms(network: Network) -> Platforms:
    start = network.platform_start
    return Platforms(start, start.copy(), np.empty(len(network.call_stop), RIDE))


@inlined
def insert_ride(
    platforms: Platforms, platform: int, board: int, alight: int, frequency: float, cost: float
) -> None:
    """The ride replaces any dearer one on the same vehicle."""
    rides, start, end = platforms.rides, platforms.start[platform], platforms.end[platform]
    place = start
    while place < end and rides[place].board != board:
        place += 1
    platforms.end[platform] += place == end
    while place > start and rides[place - 1].cost > cost:
        rides[place] = rides[place - 1]
        place -= 1
    ride = rides[place]
    ride.board, ride.alight, ride.frequency, ride.cost = board, alight, frequency, cost


@inlined
def keep_attractive(platforms: Platforms, platform: int, wait_cost: float) -> float:
    """Drop the rides that cost more than waiting for a cheaper one, and return the expected cost."""
    frequency, weighted_cost = 0.0, wait_cost
    for place in range(platforms.start[platform], platforms.end[platform]):
        ride = platforms.rides[place]
        if frequency > 0 and ride.cost * frequency >= weighted_cost:
            platforms.end[platform] = place
            break
        frequency += ride.frequency
        weighted_cost += ride.frequency * ride.cost
    return weighted_cost / frequency


@inlined
def combined_frequency(platforms: Platforms, platform: int) -> float:
    frequency = 0.0
    for place in range(platforms.start[platform], platforms.end[platform]):
        frequency += platforms.rides[place].frequency
    return frequency
