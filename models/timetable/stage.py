"""The `timetable` stage."""

from transitplan.models.common.deadline import Deadline
from transitplan.models.route import check as evaluation
from transitplan.models.timetable.bounds.proof import fleet_is_too_small
from transitplan.models.timetable.check import Referee
from transitplan.models.timetable.feasibility.first import Conflict, first_timetable
from transitplan.models.timetable.feasibility.messages import conflict_error
from transitplan.models.timetable.graph.fleet import Fleet
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.problem import Array, event_times, read_problem
from transitplan.models.timetable.search.optimise import optimise, sketch
from transitplan.schemas.errors import Fault, InfeasibleError, InputError
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings

READS = (*evaluation.READS, "stops", "headway_times", "timetable")
SECTIONS = ("timetable", "search")
FLEET_PROOF_SHARE = 0.1  # of the time


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    """The objective is in passenger-minutes: on shortest routes or, without demand, of weighted slack."""
    if not len(tables.get("events", ())):
        return Result(Status.SKIPPED, notes=("There is no event-activity network to give times to.",))
    referee = Referee(tables, settings, deadline)
    rules, first = _first_timetable(tables, settings, deadline)
    if rules.fleet:
        _check_fleet(rules, rules.fleet, first, settings, deadline)
    has_start, has_demand = "timetable" in tables, "routed_demand" in tables
    if has_demand and not has_start:
        first = sketch(rules, first, settings, deadline)
    searching = referee.hear_first(rules.nodes.event_times(first))
    return referee.result(optimise(rules, first, settings, searching, refine_start=has_start or has_demand))


def _first_timetable(tables: Tables, settings: Settings, deadline: Deadline) -> tuple[Rules, Array]:
    problem, limit = read_problem(tables), settings.timetable.fleet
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
