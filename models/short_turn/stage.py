"""Scheduling the lines one after another."""

from transitplan.models.short_turn.baseline import best_even_service
from transitplan.models.short_turn.corridor import Line
from transitplan.models.short_turn.outcome import Outcome, confirm
from transitplan.models.short_turn.periodic import periodic_schedule
from transitplan.models.short_turn.problem import cycle_minutes, least_fleet
from transitplan.models.short_turn.results import build_result
from transitplan.models.short_turn.scope import find_scope
from transitplan.models.short_turn.search import improve
from transitplan.models.short_turn.simulator import Scored
from transitplan.models.short_turn.track import stays_periodic
from transitplan.models.stop import Stop
from transitplan.schemas.errors import InfeasibleError
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.short_turn import ShortTurnSettings

SECONDS_PER_CALL = 6e-5  # to check and write out one stop of one service
SECONDS_PER_LINE = 0.1


def solve(tables: Tables, settings: Settings, stop: Stop) -> Result:
    scope, baselines = find_scope(tables, settings), []
    for line in scope.lines:
        if even := best_even_service(line.problem):
            baselines.append(confirm(line, even.schedule))
        elif "patterns" not in tables or _insists(settings.short_turn):
            raise InfeasibleError(f"Line {line.corridor.line_id} cannot be scheduled: {_misfit(line)}.")
        else:
            scope.notes.append(stays_periodic(line.corridor.line_ids, _misfit(line)))
    if not baselines:
        return Result(Status.SKIPPED, notes=tuple(scope.notes))
    return build_result(tables, settings, scope, _improve_all(tables, settings, baselines, stop), baselines)


def _improve_all(tables: Tables, settings: Settings, baselines: list[Outcome], stop: Stop) -> list[Outcome]:
    """Each line gets time by its size, and passes on what it does not use."""
    outcomes = list(baselines)
    sizes = [len(each.schedule) * each.line.problem.stops for each in baselines]
    reserve = SECONDS_PER_CALL * sum(sizes) + SECONDS_PER_LINE * len(sizes)
    stop.report(sum(each.waiting for each in outcomes))
    for index, baseline in enumerate(baselines):
        line, others = baseline.line, sum(each.waiting for each in outcomes) - baseline.waiting
        share = stop.within((stop.remaining - reserve) * sizes[index] / sum(sizes[index:]))
        starts = [periodic_schedule(tables, line)] if "timetable" in tables else []
        best = improve(
            line.problem, Scored(baseline.waiting, baseline.schedule), starts, settings.search, share, others
        )
        outcomes[index] = min(baseline, confirm(line, best.schedule), key=lambda outcome: outcome.waiting)
    return outcomes


def _insists(rules: ShortTurnSettings) -> bool:
    """Whether the user's own fleet and headways conflict, rather than a default with the line plan."""
    return rules.fleet is not None and rules.headway_minutes != ShortTurnSettings().headway_minutes


def _misfit(line: Line) -> str:
    problem = line.problem
    if problem.fleet < (needed := least_fleet(problem)):
        return (
            f"a round trip takes {cycle_minutes(problem):.1f} minutes, so a train every {problem.longest_headway:g} "
            f"minutes needs a fleet of {needed}, and it has {problem.fleet}; "
            "raise short_turn.fleet or the longest of short_turn.headway_minutes"
        )
    return (
        f"with the time that its passengers take to board and alight, a fleet of {problem.fleet} cannot keep "
        "the bounds; raise short_turn.fleet or short_turn.doors, or widen the bounds on headway and dwell"
    )
