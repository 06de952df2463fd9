"""Has the independent evaluator check and score timetables, and makes the better one the result."""

import time

import numpy as np
import pandas as pd

from transitplan.models.route.evaluation import Evaluation, evaluate
from transitplan.models.stop import Stop
from transitplan.models.timetable.messages import start_error
from transitplan.models.timetable.optimise import PROVEN_GAP, Outcome
from transitplan.models.timetable.problem import Array, event_times
from transitplan.schemas.errors import CheckFailedError, OutOfTimeError
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.timetable import TIMETABLE

MARGIN = 1.2  # on the time that the final check is expected to take


class Referee:
    def __init__(self, tables: Tables, settings: Settings, stop: Stop) -> None:
        self._tables, self._stop, self._fleet = tables, stop, settings.timetable.fleet
        self._per_minute = tables["clock"]["units_per_minute"].item()
        if "timetable" in tables and len(broken := evaluate(tables, tables["timetable"]).violations):
            raise start_error(tables, broken)

    def hear_first(self, times: Array) -> None:
        """Scores the start or else these times, which also shows how long the final check will take."""
        began, start = time.monotonic(), self._tables.get("timetable")
        self._first = self._check(times if start is None else event_times(self._tables, start))
        excess, objective = self._rank(self._first[1])
        _ = self._first[1].figures
        self._checking_seconds = time.monotonic() - began
        if not excess:
            self._stop.report(objective)

    def stop_for_search(self) -> Stop:
        return self._stop.within(self._stop.remaining - MARGIN * self._checking_seconds)

    def result(self, outcome: Outcome) -> Result:
        found = (
            self._first
            if np.array_equal(outcome.times, self._first[0]["time"])
            else self._check(outcome.times)
        )
        if outcome.fits_fleet and self._rank(found[1])[0]:
            raise CheckFailedError(
                "The timetable that was found needs more vehicles than the search counted."
            )
        timetable, checked = min(self._first, found, key=lambda plan: self._rank(plan[1]))
        excess, objective = self._rank(checked)
        if excess:
            raise OutOfTimeError(
                f"No timetable for {self._fleet} vehicles was found in time; the best needs "
                f"{checked.vehicles:g}. Raise timetable.fleet or --time-limit."
            )
        bound = outcome.bound / self._per_minute
        if bound > objective * (1 + 100 * PROVEN_GAP) + PROVEN_GAP:
            raise CheckFailedError("The lower bound on the timetable is above a timetable's score.")
        proven = objective - bound <= PROVEN_GAP * max(objective, 1)
        notes = []
        if "timetable" in self._tables and checked is self._first[1] and not proven:
            notes.append("No better timetable than the start was found.")
        elif outcome.model_solved and not proven:
            notes.append(
                "No timetable has less slack on the fixed routes. The gap is to journeys without any slack."
            )
        bound = objective if proven else bound
        self._stop.report(objective, bound)
        status, tables = (
            Status.OPTIMAL if proven else Status.FEASIBLE,
            {"timetable": timetable, **checked.tables},
        )
        return Result(
            status, tables, objective, bound, relative_gap(objective, bound), checked.figures, tuple(notes)
        )

    def _check(self, times: Array) -> tuple[pd.DataFrame, Evaluation]:
        timetable = TIMETABLE.frame(
            {"event_id": self._tables["events"]["event_id"].to_numpy(), "time": times}
        )
        checked = evaluate(self._tables, timetable)
        if len(checked.violations):
            raise CheckFailedError("The timetable that was found breaks an activity's bounds.")
        return timetable, checked

    def _rank(self, checked: Evaluation) -> tuple[float, float]:
        """Vehicles too many, and the objective."""
        excess = max(0, (checked.vehicles or 0) - self._fleet) if self._fleet else 0
        units = checked.weighted_slack if checked.travel_time is None else checked.travel_time
        return excess, units / self._per_minute
