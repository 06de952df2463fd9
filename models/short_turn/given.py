"""Checking and scoring a schedule that was made elsewhere."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.inputs.corridor import Line
from transitplan.models.short_turn.inputs.scope import find_scope
from transitplan.models.short_turn.output.outcome import Outcome, confirm, judge
from transitplan.models.short_turn.output.results import build_result
from transitplan.models.short_turn.problem import Service
from transitplan.models.short_turn.search.baseline import best_even_service
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.settings import Settings

TABLE = "service_stops"
CLOCK_ROUNDING = 1.1 / 60  # two times, each written to the second


def score(tables: Tables, settings: Settings) -> Result:
    """Reads only `service_stops`, and not its loads: lines, zones and trains follow from stops and times."""
    scope, given = find_scope(tables, settings), tables[TABLE]
    if given.empty:
        raise InputError(
            Fault("the schedule has no services", "Give a row for each stop of each service.", TABLE)
        )
    runs = dict(list(given.sort_values("sequence", kind="stable").groupby("service_id")))
    outcomes = []
    faults: list[Fault] = []
    for line in scope.lines:
        own = {name: calls for name, calls in runs.items() if _runs_on(line, calls)}
        runs = {name: calls for name, calls in runs.items() if name not in own}
        if own:
            outcomes.append(
                judge(line, [_service(line, calls) for calls in own.values()], list(own), CLOCK_ROUNDING)
            )
            faults += _faults(outcomes[-1], list(own.values()))
    if faults := [_off_the_line(name, calls) for name, calls in runs.items()] or faults:
        raise InputError(*faults)
    evens = [(outcome.line, best_even_service(outcome.line.problem, Deadline())) for outcome in outcomes]
    baselines = [confirm(line, even) for line, even in evens if even]
    return build_result(tables, settings, scope, outcomes, baselines if len(baselines) == len(evens) else [])


def _runs_on(line: Line, calls: pd.DataFrame) -> bool:
    return len(calls) > 1 and line.corridor.locate(tuple(calls["stop_id"])) is not None


def _service(line: Line, calls: pd.DataFrame) -> Service:
    """A stand before its first departure or after its last arrival is part of the turn."""
    direction, first = line.corridor.locate(tuple(calls["stop_id"])) or (0, 0)
    arrival, departure = (calls[column].to_numpy() - line.window.start for column in ("arrival", "departure"))
    arrival[0], departure[-1] = departure[0], arrival[-1]
    return Service(direction, first, arrival, departure, calls["skipped"].to_numpy())


def _faults(outcome: Outcome, runs: list[pd.DataFrame]) -> Iterator[Fault]:
    """Each points to the row of its stop, or to the nearer end of the service's zone."""
    for problem, remedy, index, stop in outcome.breaches:
        row = None
        if index is not None:
            row = int(
                np.take(runs[index].index.to_numpy(), stop - outcome.schedule[index].first, mode="clip")
            )
        yield Fault(problem, remedy, TABLE, row)


def _off_the_line(name: str, calls: pd.DataFrame) -> Fault:
    return Fault(
        f"service {name} does not run from stop to stop along a line that short-turn schedules",
        "List every stop of its zone in order, at least two, and mark those that it passes as skipped.",
        TABLE,
        int(calls.index[0]),
        "stop_id",
    )
