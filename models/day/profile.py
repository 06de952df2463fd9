"""How many passengers set out at each time of the day, and which demand stands for a part of it."""

from typing import Any

import numpy as np
import pandas as pd

from transitplan.models.blocks.turns import Floats
from transitplan.models.day.today import Today
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.day import TWO_DAYS_MINUTES
from transitplan.schemas.settings.section import format_clock
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.demand import travelling
from transitplan.schemas.views.window import Window, score_window, window_demand

# Demand that has times for less of today's service than this is a sample, such as one of the peak.
LEAST_TIMED_SHARE = 0.5
LEAST_SCALE = 0.01


class Profile:
    """`service` (vehicles under way today) and `passengers` (an hour) have a value for each minute."""

    def __init__(self, tables: Tables, settings: Settings, today: Today) -> None:
        self._settings, self.reference = settings, score_window(tables, settings)
        self._demand, self._sample = tables["demand"], window_demand(tables, settings)
        rows, per_hour = travelling(tables["demand"], settings), 60 / settings.period_minutes
        timed = rows.dropna(subset=["start", "end"])
        self.service = by_hour(_added_up(today.spans, 1.0)).repeat(60)
        self._timed = _added_up(timed, timed["passengers"] * 60 / (timed["end"] - timed["start"]))
        covered = self.service[self._timed > 0].sum() >= LEAST_TIMED_SHARE * self.service.sum()
        self.has_times, self._untimed = bool(len(timed) and covered), timed.empty
        self._usual = self._sample["passengers"].sum() * per_hour
        if self.has_times:
            self.passengers = self._timed + rows["passengers"].drop(timed.index).sum() * per_hour
        elif today:
            self.passengers = (
                self._usual * self.service / (mean(self.service, self.reference) or self.service.max())
            )
        else:
            self.passengers = np.full(TWO_DAYS_MINUTES, self._usual)
        for period in settings.day.periods:
            window = Window(period.start, period.end)
            if period.scale and not self._has_own(window):
                self.passengers[_minutes(window)] = self._usual * period.scale

    def settings_for(self, window: Window) -> dict[str, Any]:
        """Overrides under which the stages plan for the window's passengers."""
        changes = {}
        if not self._has_own(window):
            scale = max(mean(self.passengers, window) / self._usual, LEAST_SCALE)
            changes["demand.scale"] = float(round(scale, 4) * self._settings.demand.scale)
            window = window if self._untimed else self.reference
        clocks = {"score.start": window.start, "score.end": window.end, "demand.start": self._peak(window)}
        return changes | {key: format_clock(minutes) for key, minutes in clocks.items()}

    def is_at_its_time(self, window: Window) -> bool:
        """Whether the demand that stands for the window is not borrowed from another time."""
        return self._untimed or self._has_own(window)

    def demand_for(self, window: Window) -> pd.DataFrame:
        """A table that has the window's pairs in their proportions."""
        return self._demand if self._has_own(window) else DEMAND.frame(self._sample)

    def _has_own(self, window: Window) -> bool:
        return self.has_times and mean(self._timed, window) > 0

    def _peak(self, window: Window) -> float:
        length = int(min(self._settings.period_minutes, window.minutes)) or 1
        sums = np.convolve(self._timed[_minutes(window)], np.ones(length), "valid")
        return window.start + int(np.argmax(sums.round(6)))


def mean(by_minute: Floats, window: Window) -> float:
    values = by_minute[_minutes(window)]
    return float(values.mean()) if len(values) else 0.0


def by_hour(by_minute: Floats) -> Floats:
    return by_minute.reshape(-1, 60).mean(axis=1)


def _minutes(window: Window) -> slice:
    return slice(max(int(window.start), 0), int(np.ceil(window.end)))


def _added_up(spans: pd.DataFrame, heights: pd.Series | float) -> Floats:
    steps = np.zeros(TWO_DAYS_MINUTES + 1)
    np.add.at(steps, np.floor(spans["start"]).clip(0, TWO_DAYS_MINUTES).to_numpy(int), heights)
    np.subtract.at(steps, np.ceil(spans["end"]).clip(0, TWO_DAYS_MINUTES).to_numpy(int), heights)
    return steps.cumsum()[:-1].round(6).clip(min=0)
