"""Has the independent evaluator check and score timetables, and makes the better one the result."""

import time
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.check import Evaluation, evaluate
from transitplan.models.timetable.problem import Array, event_times
from transitplan.models.timetable.search.optimise import PROVEN_GAP, Outcome
from transitplan.schemas.errors import CheckFailedError, OutOfTimeError
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.tables.timetable import TIMETABLE

MARGIN = 1.2  # on the time that the final check is expected to take
SOLVER_TOLERANCE = 1e-5
START_KEPT = "No better timetable than the start was found."
ROUTES_FIXED = "No timetable has less slack on the fixed routes. The gap is to journeys without any slack."


class Plan(NamedTuple):
    timetable: pd.DataFrame
    evaluation: Evaluation
    excess_vehicles: float
    objective: float


class Checker:
    def __init__(self, tables: Tables, deadline: Deadline, fleet: int | None, *, is_exact: bool) -> None:
        """Where the count `is_exact`, a timetable beyond the fleet is none."""
        self._tables, self._deadline, self._fleet, self._is_exact = tables, deadline, fleet, is_exact
        self._per_minute, self._start = tables["clock"]["units_per_minute"].item(), tables.get("timetable")

    def score_first(self, times: Array) -> Deadline:
        """Scores the start, or else these times.

        The deadline returned leaves as long for the last check.
        """
        began = time.monotonic()
        self._first = self._score(times if self._start is None else event_times(self._tables, self._start))
        if not self._first.excess_vehicles:
            self._deadline.report(self._first.objective)
        return self._deadline.within(self._deadline.remaining - MARGIN * (time.monotonic() - began))

    def result(self, outcome: Outcome) -> Result:
        plan = self._better_plan(outcome)
        objective, bound = plan.objective, outcome.bound / self._per_minute
        if bound - objective > SOLVER_TOLERANCE * max(objective, 1):
            raise CheckFailedError("The lower bound on all timetables is above the score of one.")
        notes: tuple[str, ...] = ()
        status = Status.FEASIBLE
        if objective - bound <= PROVEN_GAP * max(objective, 1):
            status, bound = Status.OPTIMAL, objective
        elif self._start is not None and plan is self._first:
            notes = (START_KEPT,)
        elif outcome.model_solved and plan is not self._first:
            notes = (ROUTES_FIXED,)
        self._deadline.report(objective, bound)
        tables, gap = {"timetable": plan.timetable, **plan.evaluation.tables}, relative_gap(objective, bound)
        return Result(status, tables, objective, bound, gap, plan.evaluation.figures, notes)

    def _better_plan(self, outcome: Outcome) -> Plan:
        unchanged = np.array_equal(outcome.times, self._first.timetable["time"])
        found = self._first if unchanged else self._score(outcome.times)
        if outcome.fits_fleet and found.excess_vehicles:
            raise CheckFailedError("The timetable needs more vehicles than the search counted.")
        better = min(self._first, found, key=lambda plan: (plan.excess_vehicles, plan.objective))
        if better.excess_vehicles and self._is_exact:
            raise OutOfTimeError(
                f"No timetable for {self._fleet} vehicles was found in time; the best needs "
                f"{better.evaluation.vehicles:g}. Raise timetable.fleet or --time-limit."
            )
        return better

    def _score(self, times: Array) -> Plan:
        return _checked(times, self._tables, self._fleet)


def rescored(result: Result, times: Array, tables: Tables) -> Result:
    """The result with other times. Its bound still holds."""
    plan = _checked(times, tables, None)
    gap = relative_gap(plan.objective, result.bound)
    is_proven = result.status == Status.OPTIMAL and gap is not None and gap <= PROVEN_GAP
    return replace(
        result,
        status=Status.OPTIMAL if is_proven else Status.FEASIBLE,
        tables={"timetable": plan.timetable, **plan.evaluation.tables},
        objective=plan.objective,
        bound=None if result.bound is None else min(result.bound, plan.objective),
        gap=gap,
        figures=plan.evaluation.figures,
    )


def _checked(times: Array, tables: Tables, fleet: int | None) -> Plan:
    timetable = TIMETABLE.frame({"event_id": tables["events"]["event_id"].to_numpy(), "time": times})
    evaluation = evaluate(tables, timetable)
    if len(evaluation.violations):
        raise CheckFailedError("The timetable that was found breaks an activity's bounds.")
    excess = max(0, (evaluation.vehicles or 0) - fleet) if fleet else 0
    units = evaluation.weighted_slack if evaluation.travel_time is None else evaluation.travel_time
    return Plan(timetable, evaluation, excess, units / tables["clock"]["units_per_minute"].item())
