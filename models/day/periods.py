"""The periods of the day: as given, or a few in each of which demand is nearly level."""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from transitplan.models.blocks.turns import Floats, Ints
from transitplan.models.day.profile import Profile, by_hour, mean
from transitplan.models.day.today import Today
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.views.trips import USUAL_DAY
from transitplan.schemas.views.window import Window

# Hours at the day's ends with less than this share of a usual hour's get only first and last trips.
LEAST_SERVICE_SHARE = 0.4
LEAST_DEMAND_SHARE = 0.1
SHORTEST_HOURS = 2
# Every join costs trips, so there are no more periods than it takes to follow the profile this closely.
CLOSE_ENOUGH = 0.06
# The scenario's lines are those of its window, so a period there need only be nearly the busiest.
NEARLY_BUSIEST = 0.8


class Period(NamedTuple):
    name: str
    window: Window
    passengers: float  # an hour


class Outline:
    """All that is known of the day before anything is planned."""

    def __init__(self, tables: Tables, settings: Settings) -> None:
        if "demand" not in tables or "links" not in tables:
            raise InputError(
                Fault("a day needs a network and its demand", "Give a scenario, or leave out --day.")
            )
        self.today = Today(tables, settings)
        self.profile = Profile(tables, settings, self.today)
        named = _given(settings) or _found(self.profile, settings)
        self.periods = [
            Period(name, window, mean(self.profile.passengers, window)) for name, window in named.items()
        ]
        self.span = Window(self.periods[0].window.start, self.periods[-1].window.end)
        most, middle = max(period.passengers for period in self.periods), sum(self.profile.reference) / 2
        if not most:
            remedy = "Give periods in which the demand has passengers, or give each a scale."
            raise InputError(Fault("nobody travels in any period of the day", remedy, "day.periods"))
        self.busiest = max(
            (period for period in self.periods if period.passengers >= NEARLY_BUSIEST * most),
            key=lambda period: (period.window.start <= middle < period.window.end, period.passengers),
        )


def _given(settings: Settings) -> dict[str, Window]:
    for period in settings.day.periods:
        if period.end - period.start < settings.period_minutes:
            problem = f"period {period.label} is shorter than one cycle of the timetable"
            raise InputError(Fault(problem, "Lengthen it, or shorten period_minutes.", "day.periods"))
    return {period.label: Window(period.start, period.end) for period in settings.day.periods}


def _found(profile: Profile, settings: Settings) -> dict[str, Window]:
    service, passengers = by_hour(profile.service), by_hour(profile.passengers)
    if service.any():
        hours = _busy_hours(service, LEAST_SERVICE_SHARE)
    elif profile.has_times:
        hours = _busy_hours(passengers - passengers.min(), LEAST_DEMAND_SHARE)
    else:
        hours = np.array([USUAL_DAY.start // 60, USUAL_DAY.end // 60 - 1], int)
    shortest = max(SHORTEST_HOURS, math.ceil(settings.period_minutes / 60))
    # Frequencies grow with the square root of demand.
    cuts = _level_parts(np.sqrt(passengers[hours[0] : hours[-1] + 1]), shortest, settings.day.most_periods)
    minutes = [60.0 * int(hours[0] + cut) for cut in cuts]
    return {
        f"{format_clock(start)}-{format_clock(end)}": Window(start, end) for start, end in pairwise(minutes)
    }


def _busy_hours(values: Floats, share: float) -> Ints:
    return np.flatnonzero(values >= share * np.median(values[values > 0]))


def _level_parts(values: Floats, shortest: int, most: int) -> tuple[int, ...]:
    """The cuts of a least-squares step function, by dynamic programming."""

    @cache
    def best(end: int, parts: int) -> tuple[float, tuple[int, ...]]:
        if parts == 1:
            return float(values[:end].var() * end), (0, end)
        befores = ((cut, *best(cut, parts - 1)) for cut in range(shortest * (parts - 1), end - shortest + 1))
        return min(
            (error + values[cut:end].var() * (end - cut), (*cuts, end)) for cut, error, cuts in befores
        )

    for parts in range(1, max(min(most, len(values) // shortest), 1) + 1):
        error, cuts = best(len(values), parts)
        if math.sqrt(error / len(values)) <= CLOSE_ENOUGH * values.mean():
            break
    return cuts
