"""Itineraries from which the search for one route can begin."""

from collections.abc import Sequence

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.service import ARRIVAL, STOP
from transitplan.models.lines.travel_time.itineraries import Itinerary
from transitplan.models.lines.travel_time.problem import Problem

FROM_THE_LIBRARY, NEW_ROUTES = 8, 4
ENDS_TRIED = 12
WAYPOINT_MINUTES = 4


class Seeds:
    def __init__(self, problem: Problem, random: np.random.Generator) -> None:
        self._problem, self._random = problem, random
        passengers = problem.travellers.pairs.passengers
        self._shares = np.cumsum(passengers) / passengers.sum()

    def from_library(
        self, running: set[Itinerary], like: Itinerary | None, is_uncovered: Array
    ) -> list[Itinerary]:
        """Those that would cover a stop, if any would."""
        idle = [
            itinerary
            for itinerary in self._problem.library
            if itinerary not in running and (like is None or not like.stops.isdisjoint(itinerary.stops))
        ]
        if is_uncovered.any():
            idle = [itinerary for itinerary in idle if is_uncovered[itinerary.covers].any()] or idle
        return [idle[index] for index in self._random.permutation(len(idle))[:FROM_THE_LIBRARY]]

    def new_routes(self) -> list[Itinerary]:
        """Each by the quickest way between ends near to where some passenger starts and goes."""
        problem, routes = self._problem, []
        for _ in range(NEW_ROUTES if len(problem.roads.ends) else 0):
            pair = problem.travellers.pair_stops[np.searchsorted(self._shares, self._random.random())]
            routes += self._there_and_back([self._end_near(stop) for stop in pair], None)
        return routes

    def with_way_back(self, itinerary: Itinerary) -> list[Itinerary]:
        """For a run whose vehicles return empty."""
        calls = itinerary.courses[0].calls
        stage = calls[:, ARRIVAL] // (WAYPOINT_MINUTES * self._problem.roads.ticks_per_minute)
        waypoints = [*calls[np.unique(stage, return_index=True)[1], STOP], calls[-1, STOP]]
        return self._there_and_back(waypoints, itinerary) if waypoints[0] != waypoints[-1] else []

    def _there_and_back(self, waypoints: Sequence[int], out: Itinerary | None) -> list[Itinerary]:
        problem = self._problem
        draft = problem.atlas.draft_through(self._by_twins(waypoints), self._by_twins(waypoints[::-1]))
        if draft is None:
            return []
        if out:
            draft[0] = out.draft[0]
        made = problem.atlas.drafted(draft, out.vehicle if out else problem.vehicle, problem.prices)
        return [made] if all(len(set(stops)) == len(stops) for stops in made.key) else []

    def _end_near(self, stop: int) -> int:
        """A zone is on no road, so this goes by a stop that can be reached from it."""
        roads = self._problem.roads
        near, ends = _row(roads.nearby, stop), self._random.choice(roads.ends, ENDS_TRIED)
        return int(ends[np.argmin(roads.quickest[near[0] if len(near) else stop, ends])])

    def _by_twins(self, waypoints: Sequence[int]) -> list[int]:
        """The stops at or beside the waypoints that make the quickest run (Viterbi's algorithm)."""
        roads = self._problem.roads
        options = [np.union1d(_row(roads.twins, stop), stop) for stop in waypoints]
        for end in (0, -1):
            options[end] = options[end][roads.may_end[options[end]] | (options[end] == waypoints[end])]
        minutes, ways = np.zeros(len(options[0])), [[stop] for stop in options[0]]
        for stops in options[1:]:
            onward = minutes[:, None] + roads.quickest[np.ix_([way[-1] for way in ways], stops)]
            minutes = onward.min(axis=0)
            ways = [[*ways[before], stop] for before, stop in zip(onward.argmin(axis=0), stops, strict=True)]
        return ways[int(np.argmin(minutes))]


def _row(ways: tuple[Array, ...], stop: int) -> Array:
    first, place, _ = ways
    return place[first[stop] : first[stop + 1]]
