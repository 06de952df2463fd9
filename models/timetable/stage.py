"""The `timetable` stage."""

import time

import numpy as np
import pandas as pd

from transitplan.models.route import evaluation
from transitplan.models.route.evaluation import Evaluation, evaluate
from transitplan.models.solver import Termination
from transitplan.models.stop import Stop
from transitplan.models.timetable.feasibility import Conflict, first_timetable
from transitplan.models.timetable.fleet import Fleet
from transitplan.models.timetable.landscape import Rules
from transitplan.models.timetable.messages import name_activities
from transitplan.models.timetable.optimise import Outcome, optimise
from transitplan.models.timetable.problem import Array, Problem, read_problem
from transitplan.schemas.errors import CheckFailedError, Fault, InfeasibleError, InputError, OutOfTimeError
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.timetable import TimetableSettings
from transitplan.schemas.tables.route import ACTIVITIES, CLOCK, EVENTS, ROUTED_DEMAND
from transitplan.schemas.tables.timetable import TIMETABLE

READS = (*evaluation.READS, "stops", "headway_times", "timetable")
SECTIONS = ("timetable", "search")
PROVEN_GAP = 1e-7


def solve(tables: Tables, settings: Settings, stop: Stop) -> Result:
    """The objective is passenger-minutes on shortest routes or, without demand, the weighted slack."""
    if not len(tables.get("events", ())):
        return Result(Status.SKIPPED, notes=("There is no event-activity network to give times to.",))
    problem = read_problem(tables)
    start = _checked_start(tables)
    rules, first = _first_timetable(tables, problem, settings, stop)
    per_minute = tables["clock"]["units_per_minute"].item()
    searching = stop.within(stop.remaining - _checking_seconds(tables, rules.nodes.event_times(first)))
    outcome = optimise(
        rules,
        first,
        settings,
        searching,
        lambda cost, bound: stop.report(cost / per_minute, bound / per_minute),
    )
    result = _result(tables, settings, outcome, start)
    stop.report(result.objective or 0.0, result.bound)
    return result


def warm_up() -> None:
    """Compiles or loads the kernels, by timing one trip."""
    events = {"event_id": [1, 2], "type": ["departure", "arrival"], "stop_id": ["A", "B"], "line_id": "1"}
    drive = {
        "activity_id": 1,
        "type": "drive",
        "from_event": 1,
        "to_event": 2,
        "lower": 1,
        "upper": 2,
        "passengers": 1,
    }
    problem = read_problem(
        {
            "clock": CLOCK.frame([{"period": 10, "units_per_minute": 1, "change_penalty": 0}]),
            "events": EVENTS.frame(events | {"direction": 0, "repetition": 1}),
            "activities": ACTIVITIES.frame([drive]),
            "routed_demand": ROUTED_DEMAND.frame([{"origin": "A", "destination": "B", "passengers": 1}]),
        }
    )
    found = first_timetable(problem, np.array([0, 2]), 0, Stop())
    assert not isinstance(found, Conflict)
    settings = Settings(timetable=TimetableSettings(model="iterated", iterations=100))
    optimise(Rules(problem, found[0]), found[1], settings, Stop(), lambda *_: None)


def _checked_start(tables: Tables) -> Evaluation | None:
    if "timetable" not in tables:
        return None
    start = evaluate(tables, tables["timetable"])
    if len(start.violations):
        broken = name_activities(
            tables, np.flatnonzero(tables["activities"]["activity_id"].isin(start.violations["activity_id"]))
        )
        problem = (
            f"The start timetable breaks the bounds of these activities, or lacks their events:\n{broken}\n"
        )
        raise InputError(Fault(problem, "Correct those times, or run without a start."))
    return start


def _first_timetable(tables: Tables, problem: Problem, settings: Settings, stop: Stop) -> tuple[Rules, Array]:
    given = tables.get("timetable", tables.get("headway_times"))
    known = None if given is None else _event_times(problem, given)
    found = first_timetable(problem, known, settings.search.seed, stop)
    if isinstance(found, Conflict):
        named = name_activities(tables, found.activities)
        if found.proven:
            raise InfeasibleError(
                f"No timetable exists, as these activities conflict:\n{named}\nWiden the bounds of one."
            )
        raise OutOfTimeError(
            f"No timetable was found in time. These activities were the hardest to keep:\n{named}\n"
            "Widen their bounds, or raise --time-limit."
        )
    nodes, times = found
    limit = settings.timetable.fleet
    fleet = Fleet(problem, nodes, limit) if limit else None
    if fleet and not len(fleet.activities):
        raise InputError(
            Fault(
                "This network has no drive activities, so it needs no vehicles", "Leave out timetable.fleet."
            )
        )
    if fleet and fleet.least > fleet.limit:
        raise InfeasibleError(
            f"timetable.fleet is {limit}, but the lines need {fleet.least} vehicles even at their shortest running, "
            "standing and turning times. Raise it, or run fewer trips."
        )
    return Rules(problem, nodes, fleet), times


def _event_times(problem: Problem, timetable: pd.DataFrame) -> Array:
    times = problem.events["event_id"].map(timetable.set_index("event_id")["time"])
    return times.fillna(0).to_numpy(np.int64) % problem.period


def _timetable(tables: Tables, times: Array) -> pd.DataFrame:
    return TIMETABLE.frame({"event_id": tables["events"]["event_id"].to_numpy(), "time": times})


def _checking_seconds(tables: Tables, times: Array) -> float:
    began = time.monotonic()
    _ = evaluate(tables, _timetable(tables, times)).figures
    return 1.2 * (time.monotonic() - began)


def _objective(checked: Evaluation) -> float:
    return checked.weighted_slack if checked.travel_time is None else checked.travel_time


def _result(tables: Tables, settings: Settings, outcome: Outcome, start: Evaluation | None) -> Result:
    limit, notes = settings.timetable.fleet, []
    timetable = _timetable(tables, outcome.times)
    checked = evaluate(tables, timetable)
    if len(checked.violations) or (limit and outcome.fits_fleet and (checked.vehicles or 0) > limit):
        raise CheckFailedError("The timetable that was found breaks a bound or the fleet limit.")

    def rank(plan: Evaluation) -> tuple[float, float]:
        return max(0, (plan.vehicles or 0) - limit) if limit else 0, _objective(plan)

    if start and rank(start) <= rank(checked):
        timetable, checked = (
            _timetable(tables, _event_times(read_problem(tables), tables["timetable"])),
            start,
        )
        notes.append("No better timetable than the start was found.")
    if rank(checked)[0]:
        if outcome.proof == Termination.INFEASIBLE:
            raise InfeasibleError(
                f"No timetable keeps all bounds with {limit} vehicles; {checked.vehicles:g} are enough."
            )
        raise OutOfTimeError(
            f"No timetable for {limit} vehicles was found in time; the best needs {checked.vehicles:g}. "
            "Raise timetable.fleet or --time-limit."
        )
    per_minute = tables["clock"]["units_per_minute"].item()
    objective = _objective(checked) / per_minute
    bound = min(
        objective,
        (outcome.slack_bound if outcome.travel_bound is None else outcome.travel_bound) / per_minute,
    )
    proven = (relative_gap(objective, bound) or 0) <= PROVEN_GAP
    if outcome.proof == Termination.OPTIMAL and not proven:
        notes.append(
            "No timetable has less weighted slack on the fixed routes. The gap is to routes without any slack."
        )
    bound = objective if proven else bound
    status, found = Status.OPTIMAL if proven else Status.FEASIBLE, {"timetable": timetable, **checked.tables}
    return Result(
        status, found, objective, bound, relative_gap(objective, bound), checked.figures, tuple(notes)
    )
