"""Loads between two successive stops, as the maps draw them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from transitplan.report.route_loads import Route

Link = tuple[str, str]
"""Two stops in sorted order, whichever way it is travelled."""


class Segment(NamedTuple):
    from_stop: str
    to_stop: str
    passengers: float
    capacity: float
    route: str = ""
    """Its name; empty for all routes together."""

    @property
    def share_taken(self) -> float:
        return self.passengers / self.capacity if self.capacity else 0

    @property
    def link(self) -> Link:
        return link_between(self.from_stop, self.to_stop)


def link_between(one: str, other: str) -> Link:
    return (one, other) if one < other else (other, one)


def links_in(rows: pd.DataFrame) -> set[Link]:
    return set(map(link_between, rows["from_stop"].tolist(), rows["to_stop"].tolist()))


def links_of(route: Route) -> set[Link]:
    return {link_between(*ends) for course in route.courses for ends in pairwise(course.stops)}


def segments_of(route: Route) -> list[Segment]:
    """In each direction that it is known to run in, with its variants together."""
    segments = []
    for course in route.courses:
        out = list(pairwise(course.stops))
        ends = [*out, *((end, start) for start, end in out)]
        loads = list(
            zip(ends, course.passengers.ravel().tolist(), course.capacity.ravel().tolist(), strict=True)
        )
        ridden = loads if course.passengers[1].any() or course.capacity[1].any() else loads[: len(out)]
        segments += [Segment(*stops, passengers, capacity) for stops, passengers, capacity in ridden]
    return together(segments, route.name)


def together(segments: Iterable[Segment], route: str = "") -> list[Segment]:
    totals: dict[tuple[str, str], tuple[float, float]] = {}
    for start, end, passengers, capacity, _ in segments:
        earlier = totals.get((start, end), (0, 0))
        totals[start, end] = earlier[0] + passengers, earlier[1] + capacity
    return [Segment(*stops, *sums, route) for stops, sums in totals.items()]


def busier_direction(segments: Iterable[Segment]) -> list[Segment]:
    """One segment for each link, the busiest last."""
    ordered = sorted(segments, key=lambda segment: (segment.passengers, segment.capacity))
    busier = {segment.link: segment for segment in ordered}
    return [segment for segment in ordered if busier[segment.link] is segment]


def chains(links: Iterable[Link]) -> list[list[str]]:
    """Paths that cover each link once. They take a third of the points that single links would."""
    unused: dict[str, list[str]] = {}
    for one, other in sorted(links):
        unused.setdefault(one, []).append(other)
        unused.setdefault(other, []).append(one)
    paths = []
    for start in sorted(unused, key=lambda stop: len(unused[stop]) % 2 == 0):
        while unused[start]:
            path = [start]
            while unused[path[-1]]:
                path.append(unused[path[-1]].pop())
                unused[path[-1]].remove(path[-2])
            paths.append(path)
    return paths
