"""How the event-activity network counts time."""

import math
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.route import CLOCK

# Each makes a time unit a whole number of seconds.
RESOLUTIONS = (1, 2, 3, 4, 6, 10, 12, 20, 30, 60)
# The timetable's search slows down with the period, so a finer resolution must not pass this.
LONGEST_PERIOD = 720
LARGEST_ERROR_MINUTES = 0.25
LARGEST_ERROR_SHARE = 0.1
ROUNDING = 1e-9


@dataclass(frozen=True)
class Clock:
    period: int
    units_per_minute: float
    change_penalty: int

    def units(self, minutes: pd.Series | np.ndarray | float) -> np.ndarray:
        return nearest(np.asarray(minutes, float) * self.units_per_minute)

    def units_up(self, minutes: pd.Series | np.ndarray | float) -> np.ndarray:
        """For a least time that must be kept."""
        return np.ceil(np.asarray(minutes, float) * self.units_per_minute - ROUNDING).astype(np.int64)

    def table(self) -> pd.DataFrame:
        return CLOCK.frame([asdict(self)])


def nearest(values: np.ndarray | float) -> np.ndarray:
    """Halves go up, also where floating point leaves them a hair short."""
    return np.floor(values + 0.5 + ROUNDING).astype(np.int64)


def choose_clock(kinds_of_time: list[pd.Series], settings: Settings) -> Clock:
    """As set, or the coarsest that renders each kind of time, given in minutes, well enough.

    The search for the score does not slow down with the period, and gets the finest.
    """
    route = settings.route
    fitting = [rate for rate in RESOLUTIONS if _is_whole(rate * settings.period_minutes)]
    affordable = [rate for rate in fitting if rate * settings.period_minutes <= LONGEST_PERIOD] or fitting[:1]
    kinds = [*kinds_of_time, pd.Series([route.min_transfer_minutes, route.min_turnaround_minutes])]
    accurate = [rate for rate in affordable if all(_renders(minutes, rate) for minutes in kinds)]
    choices = fitting[::-1] if settings.timetable.model == "score" else accurate + affordable[::-1]
    rate = route.units_per_minute or next(iter(choices), RESOLUTIONS[-1])
    if not _is_whole(period := rate * settings.period_minutes):
        problem = f"the period of {settings.period_minutes:g} minutes is {period:g} time units"
        raise InputError(Fault(problem, "Set period_minutes or route.units_per_minute to make that whole."))
    return Clock(round(period), rate, int(nearest(route.transfer_penalty_minutes * rate)))


def _is_whole(value: float) -> bool:
    return math.isclose(value, round(value))


def _renders(minutes: pd.Series, rate: int) -> bool:
    times = minutes[minutes > 0]
    tolerance = min(LARGEST_ERROR_MINUTES, LARGEST_ERROR_SHARE * times.mean())
    return bool(((times - nearest(times * rate) / rate).abs() <= tolerance + ROUNDING).all())
