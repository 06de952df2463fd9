"""A route's stops and vehicle, and the route with its trips."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.prices import MEANS
from transitplan.models.common.periodic.routes import Garage, Route
from transitplan.models.common.periodic.service import STOP, Run

Stops = tuple[int, ...]


class Course(NamedTuple):
    """One direction."""

    calls: Array
    links: Array
    minutes: float
    km: float

    @property
    def stops(self) -> Stops:
        return tuple(self.calls[:, STOP].tolist())


class Vehicle(NamedTuple):
    capacity: float
    mode: str
    type: int  # those of one type can run each other's trips


class Name(NamedTuple):
    """Of an itinerary that a table gives, which a plan then repeats as it stands."""

    route_id: str
    line_ids: tuple[str, ...]  # of each course; the same twice for a two-way line
    line_stops: pd.DataFrame


@dataclass(frozen=True, eq=False)
class Itinerary:
    courses: tuple[Course, ...]
    vehicle: Vehicle
    fixed_cost: float
    cost_per_km: float  # driven
    covers: Array  # the stops that it keeps within a walk of a line
    draft: Array  # as the edits take it
    may_change: bool  # its stops
    name: Name | None = None

    @cached_property
    def key(self) -> frozenset[Stops]:
        """Equal for itineraries that serve the same stops in the same order."""
        return frozenset(course.stops for course in self.courses)

    @cached_property
    def stops(self) -> frozenset[int]:
        return frozenset().union(*self.key)

    def is_named_in(self, ids: Sequence[str]) -> bool:
        return self.name is not None and not {self.name.route_id, *self.name.line_ids}.isdisjoint(ids)


@dataclass(frozen=True, eq=False)
class PlannedRoute(Route):
    itinerary: Itinerary
    used: Array  # hours, an estimate of the vehicles, and cost

    @classmethod
    def of(cls, itinerary: Itinerary, starts: Sequence[Array], garage: Garage) -> "PlannedRoute":
        timed = list(zip(itinerary.courses, starts, strict=True))
        runs = tuple(Run(course.calls, times) for course, times in timed)
        hours = sum(len(times) * course.minutes for course, times in timed) / 60
        cost = itinerary.fixed_cost + itinerary.cost_per_km * sum(
            len(times) * course.km for course, times in timed
        )
        return cls(
            runs, itinerary.vehicle.type, itinerary, np.array([hours, garage.likely_vehicles(runs), cost])
        )

    @cached_property
    def trips(self) -> tuple[int, ...]:
        return tuple(len(run.starts) for run in self.runs)

    def runs_like(self, other: "PlannedRoute") -> bool:
        same = zip(self.runs, other.runs, strict=True)
        return self.itinerary is other.itinerary and all(np.array_equal(a.starts, b.starts) for a, b in same)


def total_used(routes: Sequence[PlannedRoute]) -> Array:
    return np.sum([np.zeros(len(MEANS)), *(route.used for route in routes)], axis=0)
