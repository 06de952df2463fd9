"""Makes itineraries: of the lines that tables give, and of the search's own drafts."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.connections import Ways
from transitplan.models.common.periodic.patterns import timed_calls
from transitplan.models.common.periodic.routes import Garage
from transitplan.models.common.periodic.service import COLUMNS, MAY_ALIGHT, MAY_BOARD, STOP
from transitplan.models.lines.network import Network
from transitplan.models.lines.travel_time.drafts import BROKEN, append_quickest, write_calls
from transitplan.models.lines.travel_time.given import Given
from transitplan.models.lines.travel_time.itineraries import (
    Course,
    Itinerary,
    Name,
    PlannedRoute,
    Stops,
    Vehicle,
)
from transitplan.models.lines.travel_time.roads import Roads
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.cost import line_prices


class Atlas:
    def __init__(
        self, network: Network, roads: Roads, is_open: Array, covers: Ways, garage: Garage, draft_size: int
    ) -> None:
        self.draft_size, self._network, self._roads, self.garage = draft_size, network, roads, garage
        self._is_closed, self._covers = network.road & ~is_open, covers
        self._known: dict[frozenset[Stops], Itinerary] = {}

    def routes_of(self, given: Given, settings: Settings) -> list[PlannedRoute]:
        patterns, calls = given.tables["patterns"], timed_calls(given.tables)
        lengths = calls.groupby("pattern_id", sort=False).agg({"arrival": "last", "km": "sum"}).to_numpy()
        prices = line_prices(patterns["line_id"], given.tables, settings).to_numpy()
        described, routes = list(patterns.itertuples()), []
        for rows, route in given.routes:
            first, line_ids = described[rows[0]], tuple(described[row].line_id for row in rows)
            courses = [
                self._course(run.calls, *lengths[row]) for row, run in zip(rows, route.runs, strict=True)
            ]
            vehicle = Vehicle(first.capacity, first.mode, route.vehicle_type)
            name = Name(first.route_id, line_ids, given.tables["line_stops"])
            itinerary = replace(self._itinerary(courses, vehicle, prices[rows[0]]), name=name)
            routes.append(PlannedRoute.of(itinerary, [run.starts for run in route.runs], self.garage))
        return routes

    def remember(self, itinerary: Itinerary) -> Itinerary:
        """The first itinerary that was remembered with these stops."""
        return self._known.setdefault(itinerary.key, itinerary)

    def drafted(self, draft: Array, vehicle: Vehicle, prices: Sequence[float]) -> Itinerary:
        courses = []
        for run in draft[draft[:, -1] > 0]:
            calls = np.empty((run[-1] + 1, len(COLUMNS)), np.int32)
            courses.append(Course(calls, run[: run[-1]], *write_calls(self._roads, run, calls)))
        known = self._known.get(frozenset(course.stops for course in courses))
        return known or self._itinerary(courses, vehicle, prices)

    def draft_through(self, *ways: Sequence[int]) -> Array | None:
        """The quickest ways from stop to stop, out and perhaps back. None if there are none."""
        draft = np.zeros((2, self.draft_size), np.int32)
        for run, stops in zip(draft, ways, strict=False):
            for start, end in pairwise(stops):
                append_quickest(self._roads, run, int(start), int(end))
        return draft if (draft[: len(ways), -1] > 0).all() else None

    def _course(self, calls: Array, minutes: float, km: float) -> Course:
        links = map(self._network.link_between.get, pairwise(calls[:, STOP].tolist()))
        return Course(calls, np.array([link for link in links if link is not None], np.int32), minutes, km)

    def _itinerary(self, courses: Sequence[Course], vehicle: Vehicle, prices: Sequence[float]) -> Itinerary:
        calls, covers = np.concatenate([course.calls for course in courses]), self._covers
        served = calls[calls[:, [MAY_BOARD, MAY_ALIGHT]].any(axis=1), STOP]
        near = [covers.place[covers.first[stop] : covers.first[stop + 1]] for stop in served]
        draft = np.zeros((2, self.draft_size), np.int32)
        may_change = len(self._roads.ends) > 0
        for run, course in zip(draft, courses, strict=False):
            may_change &= not self._is_closed[course.links].any()
            may_change = may_change and self._write_on_roads(course, run)
            if not may_change:
                run[: len(course.links)], run[-1] = course.links, len(course.links)
        covered = np.unique(np.concatenate([served[:0], *near]))
        return Itinerary(tuple(courses), vehicle, prices[0], prices[1], covered, draft, may_change)

    def _write_on_roads(self, course: Course, run: Array) -> bool:
        """An altered route has the links' times, and calls at the stops that it used to pass."""
        if len(course.links) == len(course.calls) - 1 and self._network.road[course.links].all():
            run[: len(course.links)], run[-1] = course.links, len(course.links)
            return True
        for ends in pairwise(course.stops):
            link = self._network.link_between.get(ends)
            if link is None or not self._network.road[link]:
                append_quickest(self._roads, run, *ends)
            elif 0 <= run[-1] < len(run) - 1:
                run[run[-1]], run[-1] = link, run[-1] + 1
            else:
                return False
        return bool(run[-1] != BROKEN)
