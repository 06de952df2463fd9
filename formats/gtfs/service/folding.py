"""Folding a route's rare variants into its usual patterns.

A periodic plan runs each line at least once an hour, so a line for every variant would overstate the service.
"""

import math
from collections import Counter

import pandas as pd

from transitplan.formats.gtfs.assumptions import WALK_KM
from transitplan.formats.gtfs.geometry import pairs_within
from transitplan.formats.gtfs.service.patterns import Pattern

# Of a pattern's stops, the share that makes it a variant of another, and that which makes the two alike.
VARIANT_SHARE, ALIKE_SHARE = 0.5, 0.9
# Counted as a trip of more than this multiple of its own time, a variant is overstated more than as a line.
MOST_STRETCH = 2
WHOLE = 1e-9


class Cover:
    """How many patterns pass within a walk of each stop that the window serves."""

    def __init__(self, patterns: list[Pattern], stops: pd.DataFrame) -> None:
        served = {stop for pattern in patterns for stop in pattern.stops}
        near = pairs_within(stops[stops["stop_id"].isin(served)].set_index("stop_id"), WALK_KM)
        around = {stop: {stop} for stop in served}
        for stop, other in zip(near["from_stop"].tolist(), near["to_stop"].tolist(), strict=True):
            around[stop].add(other)
        self._reach = {p: set().union(*(around[stop] for stop in p.stops)) for p in patterns}
        self._count = Counter(stop for reach in self._reach.values() for stop in reach)

    def release(self, pattern: Pattern) -> bool:
        """Takes the pattern away, unless some stop depends on it."""
        if any(self._count[stop] == 1 for stop in self._reach[pattern]):
            return False
        self._count.subtract(self._reach[pattern])
        return True


def folded(
    patterns: list[Pattern], stops: pd.DataFrame, hours: float, notes: list[str]
) -> dict[Pattern, float]:
    """The patterns that become lines, with their trips an hour. Those add up to the trips that run."""
    running = [pattern for pattern in patterns if pattern.runs]
    hourly, cover = {pattern: pattern.runs / hours for pattern in running}, Cover(running, stops)
    for variant in reversed(running):
        usual = [
            other for other in _relatives(variant, hourly) if _stands_for(other, variant, hourly[variant])
        ]
        if usual and cover.release(variant):
            hourly[usual[0]] += hourly.pop(variant)
    for variant in reversed(hourly):
        _make_whole(variant, hourly)
    if variants := len(running) - len(hourly):
        notes.append(
            f"In lines.csv, {variants:,} variant(s) of routes count as trips of a similar line. "
            f"Their stops stay within {WALK_KM * 1000:g} m of a line, and `existing` runs them as they are."
        )
    return hourly


def is_variant(pattern: Pattern, of: Pattern) -> bool:
    return pattern.shared_stops(of) >= max(2, VARIANT_SHARE * min(len(pattern.stops), len(of.stops)))


def _relatives(variant: Pattern, hourly: dict[Pattern, float]) -> list[Pattern]:
    """The route's other patterns in this direction, the most similar first."""
    others = [other for other in hourly if other.route_id == variant.route_id and other is not variant]
    return sorted(
        (other for other in others if is_variant(variant, other)),
        key=lambda other: -variant.shared_stops(other) / (len(variant.stops) + len(other.stops)),
    )


def _stands_for(usual: Pattern, variant: Pattern, trips_per_hour: float) -> bool:
    if usual.runs < variant.runs:
        return False
    shorter, longer = sorted(pattern.minutes.sum() for pattern in (usual, variant))
    if trips_per_hour < 1 - WHOLE:
        return bool(longer <= MOST_STRETCH * shorter)
    most_stops = max(len(usual.stops), len(variant.stops))
    return variant.shared_stops(usual) >= ALIKE_SHARE * most_stops and bool(shorter >= ALIKE_SHARE * longer)


def _make_whole(variant: Pattern, hourly: dict[Pattern, float]) -> None:
    """Variants with half a trip and one and a half become one each, where rounding would run three."""
    if (lacking := math.ceil(hourly[variant] - WHOLE) - hourly[variant]) < WHOLE:
        return
    for other in _relatives(variant, hourly):
        if hourly[other] > 1 and hourly[other] % 1 > lacking - WHOLE:
            hourly[variant] += lacking
            hourly[other] -= lacking
            return
