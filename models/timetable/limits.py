"""The vehicles and hours that a timetable of our own lines may use."""

from collections.abc import Mapping

import numpy as np

from transitplan.models.timetable.problem import Array, Problem, event_times
from transitplan.schemas.errors import InfeasibleError, OutOfTimeError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings

ON_BOARD = ["drive", "wait"]
# With less room than this, as a share of the hours, no run or stand is stretched.
ROOM_TO_STRETCH = 0.1
TOLERANCE = 1e-6


class Limits:
    """The search aims at the user's limits and at what `compare` offers. Only the former are enforced."""

    def __init__(self, problem: Problem, settings: Settings) -> None:
        fleet, self._problem, self._settings = settings.fleet, problem, settings
        named = {
            "timetable.fleet": settings.timetable.fleet,
            "fleet.vehicles": fleet.vehicles,
            "lines.max_vehicles": settings.lines.max_vehicles,
        }
        self._fleet, self._key = min(((limit or np.inf, key) for key, limit in named.items()))
        self.vehicles = min(self._fleet, fleet.offered_vehicles or np.inf)
        self.hours = min(fleet.hours or np.inf, fleet.offered_hours or np.inf)
        self._on_board = np.flatnonzero(problem.kind.isin(ON_BOARD))

    def require_possible(self) -> None:
        problem, turning = self._problem, self._problem.kind == "turnaround"
        least_turn = self._settings.route.min_turnaround_minutes * problem.units_per_minute
        busy = problem.lower[self._on_board].sum() + np.minimum(problem.lower[turning], least_turn).sum()
        if (least := int(np.ceil(busy / problem.period - TOLERANCE))) > self._fleet:
            raise InfeasibleError(
                f"{self._key} is {self._fleet}, but the lines need {least} vehicles or more even at their "
                "shortest running, standing and turning times. Raise it, or run fewer trips."
            )
        if (limit := self._settings.fleet.hours) and self.hours_of(None) > limit + TOLERANCE:
            raise InfeasibleError(
                f"fleet.hours is {limit:g}, but the lines run {self.hours_of(None):.6g} vehicle hours "
                "even at their shortest times. Raise it, or run fewer trips."
            )

    def require_kept(self, figures: Mapping[str, float]) -> None:
        hours = self._settings.fleet.hours or np.inf
        for key, limit, used in (
            (self._key, self._fleet, "vehicles"),
            ("fleet.hours", hours, "vehicle_hours"),
        ):
            if figures[used] > limit + TOLERANCE:
                raise OutOfTimeError(
                    f"No timetable for {limit:g} {used.replace('_', ' ')} was found in time; the best needs "
                    f"{figures[used]:.6g}. Raise {key} or --time-limit."
                )

    def hours_of(self, times: Array | None) -> float:
        """Without times, at the lower bounds."""
        problem = self._problem
        slack = 0 if times is None else problem.slack(times, self._on_board).sum()
        return float(problem.lower[self._on_board].sum() + slack) / problem.units_per_minute / 60

    @property
    def are_hours_tight(self) -> bool:
        return self.hours_of(None) * (1 + ROOM_TO_STRETCH) > self.hours

    def may_fix_times(self, tables: Tables) -> bool:
        """Headways may need the freedom to stretch, and a start may have used it."""
        is_free = "timetable" not in tables or self._has_no_slack(tables)
        return is_free and not (self._problem.kind == "headway").any()

    def _has_no_slack(self, tables: Tables) -> bool:
        return not self._problem.slack(event_times(tables, tables["timetable"]), self._on_board).any()


def without_stretching(tables: Tables) -> Tables:
    activities = tables["activities"]
    upper = activities["upper"].mask(activities["type"].isin(ON_BOARD), activities["lower"])
    return {**tables, "activities": activities.assign(upper=upper)}
