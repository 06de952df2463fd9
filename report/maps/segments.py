"""Loads between two successive stops, as the maps draw them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from transitplan.report.line_loads import Line

Link = tuple[str, str]
"""Two stops in sorted order, whichever way it is travelled."""


class Segment(NamedTuple):
    from_stop: str
    to_stop: str
    passengers: float
    capacity: float
    line_id: str = ""
    """Empty for all lines together."""

    @property
    def link(self) -> Link:
        return link_between(self.from_stop, self.to_stop)


def link_between(one: str, other: str) -> Link:
    return (one, other) if one < other else (other, one)


def links_in(rows: pd.DataFrame) -> set[Link]:
    return set(map(link_between, rows["from_stop"].tolist(), rows["to_stop"].tolist()))


def segments_of(line: Line) -> list[Segment]:
    """In both directions."""
    out = list(pairwise(line.stops))
    ends = [*out, *((end, start) for start, end in out)]
    loads = zip(ends, line.passengers.ravel().tolist(), line.capacity.ravel().tolist(), strict=True)
    return [Segment(*stops, passengers, capacity, line.line_id) for stops, passengers, capacity in loads]


def all_lines_together(segments: Iterable[Segment]) -> list[Segment]:
    totals: dict[tuple[str, str], tuple[float, float]] = {}
    for start, end, passengers, capacity, _ in segments:
        earlier = totals.get((start, end), (0, 0))
        totals[start, end] = earlier[0] + passengers, earlier[1] + capacity
    return [Segment(*stops, *sums) for stops, sums in totals.items() if any(sums)]


def busier_direction(segments: Iterable[Segment]) -> list[Segment]:
    """One segment for each link, the busiest last."""
    ordered = sorted(segments, key=lambda segment: (segment.passengers, segment.capacity))
    busier = {segment.link: segment for segment in ordered}
    return [segment for segment in ordered if busier[segment.link] is segment]
