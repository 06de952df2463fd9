"""What a planner should know about a day."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise

from transitplan.models.day.periods import Outline
from transitplan.models.day.promises import nearby
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.section import format_clock

COMPARED = {"vehicles": "vehicles", "day_hours": "vehicle hours", "travel_minutes": "minutes a journey"}


def day_notes(
    day: Tables, figures: Mapping[str, float], outline: Outline, tables: Tables, settings: Settings
) -> tuple[str, ...]:
    planned = "day_changes" in day
    about_trips = (*_changes(day, outline), *_lost_stops(day, outline, tables, settings)) if planned else ()
    return (*_against_today(figures), *_periods(outline), *about_trips)


def _against_today(figures: Mapping[str, float]) -> Iterator[str]:
    for name, words in COMPARED.items():
        ours, todays = round(figures[name], 2), round(figures.get(f"today_{name}", math.inf), 2)
        if ours > todays:
            yield f"The day takes {ours:g} {words}, more than today's {todays:g}."


def _periods(outline: Outline) -> Iterator[str]:
    names = ", ".join(period.name + " (busiest)" * (period == outline.busiest) for period in outline.periods)
    yield f"The measures are for the whole day, whose periods are {names}."
    if not outline.profile.has_times and outline.today:
        yield "The demand has no times for most of the day, so it is spread as today's service is."
    elif not outline.profile.has_times and len({period.passengers for period in outline.periods}) == 1:
        yield "Nothing tells how demand varies, so service is the same all day. Set day.periods with scales."
    for earlier, later in pairwise(period.window for period in outline.periods):
        if earlier.end < later.start:
            yield f"No period covers {format_clock(earlier.end)}-{format_clock(later.start)}: service pauses."


def _changes(day: Tables, outline: Outline) -> Iterator[str]:
    kinds = day["day_changes"]["kind"].value_counts()
    if gave_way := [f"{kinds[kind]} {kind}" for kind in ("shifted", "dropped") if kind in kinds]:
        yield f"Trips gave way to keep within the vehicles and hours: {', '.join(gave_way)}; see day_changes."
    if "scheduled" in kinds:
        yield "Metro lines run short-turn's schedule where that scores better; see day_changes."
    if len(kept := outline.today.kept):
        routes = kept["route_id"].nunique()
        yield f"{routes} routes that do not run in the scenario's window keep today's {len(kept)} trips."


def _lost_stops(day: Tables, outline: Outline, tables: Tables, settings: Settings) -> Iterator[str]:
    near = nearby(tables, settings)
    served = near.loc[near["stop_id"].isin(day["trip_stops"]["stop_id"].unique()), "stop"]
    if lost := set(outline.today.calls["stop_id"].unique()) - set(served):
        yield (
            f"{len(lost)} stops that have trips today, such as {min(lost)}, are near no line of this day. "
            "To keep them, import a window in which they are served."
        )
