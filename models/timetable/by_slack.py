"""The models `pesp`, `iterated` and `timepass`, which minimise slack as the timetabling literature does."""

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.check import evaluate
from transitplan.models.timetable.bounds.proof import fleet_is_too_small
from transitplan.models.timetable.check import Checker
from transitplan.models.timetable.feasibility.first import Conflict, first_timetable
from transitplan.models.timetable.feasibility.messages import conflict_error, start_error
from transitplan.models.timetable.graph.fleet import Fleet
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.problem import Array, event_times, read_problem
from transitplan.models.timetable.search.optimise import optimise, sketch
from transitplan.schemas.errors import Fault, InfeasibleError, InputError
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.settings import Settings

FLEET_PROOF_SHARE = 0.1  # of the time


def solve(
    tables: Tables, settings: Settings, deadline: Deadline, fleet: int | None, *, is_exact: bool = True
) -> Result:
    """The search counts vehicles line by line. Unless that `is_exact`, it only tries to keep to the fleet."""
    rules, first = _first_timetable(tables, settings, deadline, fleet)
    if rules.fleet and is_exact:
        _check_fleet(rules, rules.fleet, first, settings, deadline)
    elif rules.fleet and rules.fleet.least > rules.fleet.limit:
        rules, fleet = Rules(rules.problem, rules.nodes), None
    checker = Checker(tables, deadline, fleet, is_exact=is_exact)
    has_start, has_demand = "timetable" in tables, "routed_demand" in tables
    if has_demand and not has_start:
        first = sketch(rules, first, settings, deadline)
    searching = checker.score_first(rules.nodes.event_times(first))
    return checker.result(optimise(rules, first, settings, searching, refine_start=has_start or has_demand))


def _first_timetable(
    tables: Tables, settings: Settings, deadline: Deadline, limit: int | None
) -> tuple[Rules, Array]:
    problem = read_problem(tables)
    if "timetable" in tables and len(broken := evaluate(tables, tables["timetable"]).violations):
        raise start_error(tables, broken)
    given = tables.get("timetable", tables.get("headway_times"))
    found = first_timetable(
        problem, None if given is None else event_times(tables, given), settings.search.seed, deadline
    )
    if isinstance(found, Conflict):
        raise conflict_error(tables, found)
    nodes, times = found
    return Rules(problem, nodes, Fleet(problem, nodes, limit) if limit else None), times


def _check_fleet(rules: Rules, fleet: Fleet, first: Array, settings: Settings, deadline: Deadline) -> None:
    if not (rules.problem.kind == "drive").any():
        problem = "timetable.fleet is set, but this network has no drive activities to count vehicles by"
        raise InputError(Fault(problem, "Leave the setting out."))
    if fleet.least > fleet.limit:
        raise InfeasibleError(
            f"timetable.fleet is {fleet.limit}, but the lines need {fleet.least} vehicles even at their "
            "shortest running, standing and turning times. Raise it, or run fewer trips."
        )
    proving = deadline.within(FLEET_PROOF_SHARE * deadline.remaining, quiet=True)
    if fleet.excess(first) and fleet_is_too_small(rules, settings.search, proving):
        raise InfeasibleError(
            f"timetable.fleet is {fleet.limit}, but headways and other bounds keep vehicles waiting so long "
            "that no timetable needs so few. Raise it, or widen the bounds."
        )
