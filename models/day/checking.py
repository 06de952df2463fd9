"""The promises of a day, checked on its tables alone."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from transitplan.models.blocks import count_vehicles
from transitplan.models.blocks.spans import hours_in_service, trip_spans
from transitplan.models.day.means import Budget
from transitplan.models.day.periods import Outline
from transitplan.models.day.promises import WAY, first_and_last, nearby
from transitplan.models.day.stream import BUNCH_SHARE
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.section import format_clock

TOLERANCE_MINUTES = 1e-3


def broken_promises(
    day: Tables, outline: Outline, cycles: Sequence[Tables], tables: Tables, settings: Settings
) -> list[str]:
    """`cycles` has one planning period's trips for each period."""
    spans = trip_spans(day["trips"], day["trip_stops"], tables)
    planned = spans[~spans["route_id"].isin(outline.today.kept["route_id"])]
    halves = _headways(outline, cycles, tables, settings.period_minutes)
    longest = max(trips["trip_stops"]["arrival"].max() for trips in cycles)
    return [
        *_gaps(planned, halves, day["day_changes"]),
        *_ends(day, spans, longest, outline, tables, settings),
    ]


def exceeded(day: Tables, budgets: Sequence[Budget], tables: Tables) -> list[tuple[Budget, float]]:
    """Each with the hours that the day has in its window."""
    spans = trip_spans(day["trips"], day["trip_stops"], tables)
    used = ((budget, hours_in_service(spans, budget.window)) for budget in budgets)
    return [(budget, hours) for budget, hours in used if hours > budget.hours]


def vehicles_for(day: Tables, tables: Tables, settings: Settings) -> int:
    return count_vehicles(day["trips"], day["trip_stops"], tables, settings)


def _headways(outline: Outline, cycles: Sequence[Tables], tables: Tables, cycle: float) -> pd.DataFrame:
    """For each half of a period in which a line runs: its headways and those of the period next to it."""
    rows = []
    for period, trips in zip(outline.periods, cycles, strict=True):
        (start, end), middle = period.window, sum(period.window) / 2
        for way, own in trip_spans(trips["trips"], trips["trip_stops"], tables).groupby(WAY)["start"]:
            gaps = np.diff([*own, own.iloc[0] + cycle])
            rows += [
                (*way, *half, gaps.min(), gaps.max()) for half in ((start, start, middle), (end, middle, end))
            ]
    halves = pd.DataFrame(rows, columns=[*WAY, "boundary", "start", "end", "shortest", "longest"])
    meeting = halves.groupby([*WAY, "boundary"])
    return halves.assign(
        shortest=meeting["shortest"].transform("min"), longest=meeting["longest"].transform("max")
    )


def _gaps(spans: pd.DataFrame, halves: pd.DataFrame, changes: pd.DataFrame) -> Iterator[str]:
    """But for those next to a trip that had to give way, which `day_changes` owns up to."""
    excused = changes[changes["kind"] != "added"]
    excused = excused.assign(
        until=excused["departure"] + excused["minutes"].where(excused["kind"] == "scheduled", 0)
    )
    for (line, direction), own in halves.groupby(WAY):
        times = spans.loc[(spans["line_id"] == line) & (spans["direction"] == direction), "start"].to_numpy()
        before, after = times[:-1, None], times[1:, None]
        overlap = (
            np.minimum(after, own["end"].to_numpy()) - np.maximum(before, own["start"].to_numpy())
        ).clip(min=0)
        excuses = excused[(excused["line_id"] == line) & (excused["direction"] == direction)]
        touched = (before - TOLERANCE_MINUTES <= excuses["until"].to_numpy()) & (
            after + TOLERANCE_MINUTES >= excuses["departure"].to_numpy()
        )
        gaps, met = np.diff(times), overlap > 0
        held = met.any(axis=1) & (overlap.sum(axis=1) >= gaps - TOLERANCE_MINUTES) & ~touched.any(axis=1)
        too_long = gaps > np.where(met, own["longest"], 0).max(axis=1) + TOLERANCE_MINUTES
        too_short = (
            gaps < BUNCH_SHARE * np.where(met, own["shortest"], np.inf).min(axis=1) - TOLERANCE_MINUTES
        )
        for at in np.flatnonzero(held & (too_long | too_short)):
            yield f"line {line} has {gaps[at]:g} minutes between trips after {format_clock(times[at])}"


def _ends(
    day: Tables, spans: pd.DataFrame, longest: float, outline: Outline, tables: Tables, settings: Settings
) -> Iterator[str]:
    if not outline.today:
        return
    routes = (
        trips.groupby("route_id")["start"].agg(first="min", last="max")
        for trips in (spans, outline.today.spans)
    )
    calls = nearby(tables, settings).join(first_and_last(day["trip_stops"], 0), on="stop_id", how="inner")
    stops = (
        calls.groupby("stop").agg(first=("first", "min"), last=("last", "max")),
        first_and_last(outline.today.calls, longest),
    )
    for what, (ours, todays) in {"route": routes, "stop": stops}.items():
        both = ours.join(todays.add_suffix("_today"), how="inner")
        for name in both.index[both["first"] > both["first_today"] + TOLERANCE_MINUTES]:
            yield f"the first trip of {what} {name} is later than today's"
        for name in both.index[both["last"] < both["last_today"] - TOLERANCE_MINUTES]:
            yield f"the last trip of {what} {name} is earlier than today's"
