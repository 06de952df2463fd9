"""Times for all trips that keep the headways as well as we can find: the proof of what is feasible."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import minimum_filter1d

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.events.repetitions import offset

FREE = -1
MOST_ROUNDS = 30
EVENTS_PLACED_AGAIN = 30_000


class Trip(NamedTuple):
    events: np.ndarray
    links: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    offsets: np.ndarray


def space_trips(
    events: pd.DataFrame, links: np.ndarray, headways: np.ndarray, period: int, deadline: Deadline
) -> np.ndarray:
    """A time for each event. `links` gives the entry of `headways` that it must keep, or FREE.

    Patterns take turns, the most frequent first, to move where they crowd the others least.
    """
    lower, upper, repetitions = (events[name].to_numpy() for name in ("lower", "upper", "repetitions"))
    trips = [
        Trip(rows, links[rows], lower[rows], upper[rows], offset(np.arange(count), count, period))
        for (count, _), rows in sorted(events.groupby([repetitions, "pattern"]).indices.items(), reverse=True)
    ]
    crowding, times = _Crowding(headways, period), np.zeros(len(events), np.int64)
    random = np.random.default_rng(0)
    for round_number in range(1 + min(MOST_ROUNDS, EVENTS_PLACED_AGAIN // len(events))):
        remaining = 0
        for trip in trips:
            if round_number:
                crowding.add(trip, times[trip.events], -1)
            costs = _least_costs(trip, crowding.costs(trip))
            ends = np.flatnonzero(costs[-1] == costs[-1].min())
            # Packing tightly leaves most room at first; later, moving at random opens new gaps.
            end = random.choice(ends) if round_number else ends[0]
            times[trip.events] = _times_back(trip, costs, end)
            crowding.add(trip, times[trip.events], 1)
            remaining += costs[-1, end]
        if not remaining or deadline():
            break
    return times


class _Crowding:
    """For each link and time: the squared shortfalls of headway that a departure would cause."""

    def __init__(self, headways: np.ndarray, period: int) -> None:
        self._clock = np.arange(period)
        distance = np.minimum(self._clock, period - self._clock)
        # The extra last row is for FREE, and stays zero.
        self._shortfall = np.maximum(np.append(headways, 0)[:, None] - distance, 0) ** 2
        self._total = np.zeros_like(self._shortfall)

    def add(self, trip: Trip, times: np.ndarray, sign: int) -> None:
        own = self._over_repetitions(self._shortfall[trip.links], trip.offsets)
        moved = np.take_along_axis(own, (self._clock - times[:, None]) % len(self._clock), axis=1)
        np.add.at(self._total, trip.links, sign * moved)

    def costs(self, trip: Trip) -> np.ndarray:
        """For each event of the trip and each time of its first repetition."""
        return self._over_repetitions(self._total[trip.links], -trip.offsets)

    @staticmethod
    def _over_repetitions(rows: np.ndarray, offsets: np.ndarray) -> np.ndarray:
        return sum((np.roll(rows, shift, axis=1) for shift in offsets), start=np.zeros_like(rows))


def _least_costs(trip: Trip, costs: np.ndarray) -> np.ndarray:
    """For each event and time, the least cost of the trip up to there."""
    for event in range(1, len(costs)):
        choices = trip.upper[event] - trip.lower[event] + 1
        best = minimum_filter1d(costs[event - 1], choices, mode="wrap", origin=(choices - 1) // 2)
        costs[event] += np.roll(best, trip.lower[event])
    return costs


def _times_back(trip: Trip, costs: np.ndarray, end: int) -> list[int]:
    times = [end]
    for event in range(len(costs) - 1, 0, -1):
        earlier = (times[-1] - np.arange(trip.lower[event], trip.upper[event] + 1)) % costs.shape[1]
        times.append(earlier[costs[event - 1, earlier].argmin()])
    return times[::-1]
