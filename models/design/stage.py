"""The stage: anneal, bound, check."""

import math

from transitplan.models.common.deadline import Deadline
from transitplan.models.design.check import check_design
from transitplan.models.design.inputs.candidates import has_work, study_area
from transitplan.models.design.inputs.encode import encode
from transitplan.models.design.inputs.faults import input_faults
from transitplan.models.design.outputs import notes, result_tables
from transitplan.models.design.problem import Problem
from transitplan.models.design.search.anneal import ValuedPlan, valued
from transitplan.models.design.search.feasibility import affordable_plan, cheapest_lines
from transitplan.models.design.search.rounds import Search, meets_bound, trimmed
from transitplan.schemas.errors import CheckFailedError, InputError, OutOfTimeError
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import DEMAND, LINKS, STOPS

READS = ("stops", "links", "demand", "lines", "line_stops")
SECTIONS = (
    "design",
    "search",
    "demand.scale",
    "vehicle.speed_kmh",
    "route.dwell_minutes",
    "route.transfer_penalty_minutes",
)

SEARCH_SHARE = 0.97  # checking needs the rest


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    if not has_work(tables, settings):
        return Result(Status.SKIPPED, notes=("The network exists: no stop or link has a build_cost.",))
    if faults := input_faults(tables, settings):
        raise InputError(*faults)
    area = study_area(tables, settings)
    stop_ids = list(area.stops.index)
    problem = encode(area, settings)
    best, bound = _optimise(problem, stop_ids, settings, deadline.within(SEARCH_SHARE * deadline.remaining))
    paths = ([stop_ids[index] for index in path] for path in best.plan)
    alignments = dict(zip(settings.design.line_ends, paths, strict=True))
    outcome = check_design(area, alignments, settings)
    value = outcome.captured_passengers if settings.design.objective == "trips" else outcome.population
    if not (math.isclose(value, best.value, rel_tol=1e-8) and meets_bound(bound, value)):
        raise CheckFailedError(f"The design scores {value}; its search found {best.value}, at most {bound}.")
    proven = meets_bound(value, bound)
    bound = value if proven else bound
    deadline.report(value, bound)
    return Result(
        status=Status.OPTIMAL if proven else Status.FEASIBLE,
        tables=result_tables(tables, area, alignments, outcome),
        objective=value,
        bound=bound,
        gap=relative_gap(value, bound),
        figures={
            name: getattr(outcome, name) for name in ("population", "captured_passengers", "build_cost")
        },
        notes=tuple(notes(tables, area, settings)),
    )


def warm_up() -> None:
    """Compiles the search. It is needed only where `has_work`."""
    stops = STOPS.frame({"stop_id": ["a", "b"], "x": [0, 1], "y": [0, 0]})
    tables, settings = {"stops": stops, "links": LINKS.frame(), "demand": DEMAND.frame()}, Settings()
    valued(encode(study_area(tables, settings), settings), [[0, 1]])


def _optimise(
    problem: Problem, stop_ids: list[str], settings: Settings, deadline: Deadline
) -> tuple[ValuedPlan, float]:
    search = Search(problem, cheapest_lines(problem, settings), settings.search, deadline)
    search.run_briefly()
    if search.best.value == -math.inf and (plan := affordable_plan(problem, stop_ids, settings, deadline)):
        search.restart_from(plan)
    search.finish()
    if search.best.value == -math.inf:
        raise OutOfTimeError(
            "No design that keeps all rules was found in time. Raise --time-limit or design.budget."
        )
    return trimmed(problem, search.best), search.bound
