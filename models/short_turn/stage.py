"""Scheduling the lines one after another."""

from dataclasses import replace

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.score import warm_up as warm_up_score
from transitplan.models.short_turn.exact.programme import require_small, solve_exactly
from transitplan.models.short_turn.handover import hand_on
from transitplan.models.short_turn.inputs.corridor import Corridor, Line, build_line
from transitplan.models.short_turn.inputs.periodic import periodic_schedule, periodic_trips
from transitplan.models.short_turn.inputs.scope import find_scope
from transitplan.models.short_turn.inputs.track import metro_corridors, stays_periodic
from transitplan.models.short_turn.output.outcome import Outcome, confirm, judge
from transitplan.models.short_turn.output.results import build_result
from transitplan.models.short_turn.problem import all_stop_service, cycle_minutes, least_fleet
from transitplan.models.short_turn.search.annealer import Annealer
from transitplan.models.short_turn.search.baseline import best_even_service
from transitplan.models.short_turn.search.rounds import Search
from transitplan.models.short_turn.simulation.simulator import Scored
from transitplan.schemas.errors import CheckFailedError, InfeasibleError
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.short_turn import ShortTurnSettings
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.trips import runs_as_today
from transitplan.schemas.views.window import Window

SECONDS_PER_CALL = 6e-5  # to check and write out one stop of one service
SECONDS_PER_LINE = 0.1
SEARCH_SHARE = 0.1  # of the time, ahead of the exact model
PROVEN = 1e-6
SOLVER_TOLERANCE = 1e-4


def has_work(tables: Tables, settings: Settings) -> bool:
    if runs_as_today(tables, settings):
        return False
    if "patterns" in tables:
        return bool(metro_corridors(tables)[0])
    given_metro = "lines" in tables and tables["lines"]["mode"].eq("metro").any()
    return bool(given_metro or settings.default_mode == "metro" or settings.short_turn.fleet)


def warm_up() -> None:
    """Compile or load the kernels, on a line of two stops."""
    ones = np.ones((2, 2))
    corridor = Corridor(("",), ("a", "b"), ones, ones, np.ones(2, dtype=bool), np.zeros(2), 1)
    problem = build_line(corridor, DEMAND.frame(), Window(0, 1), ShortTurnSettings(), 1).problem
    schedule = [all_stop_service(problem, 0, 0, 0, 1)]
    Annealer(problem, np.random.default_rng(0)).cool(schedule, Scored(1.0, schedule), 1, Deadline())
    warm_up_score()


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    if runs_as_today(tables, settings):
        return Result(Status.SKIPPED, notes=("Today's trips run as they are, so none is rescheduled.",))
    if "timetable" in tables and has_work(tables, settings):
        tables = {**tables, **periodic_trips(tables, settings)}
    scope, baselines = find_scope(tables, settings), []
    for line in scope.lines:
        if settings.short_turn.model == "exact":
            require_small(line.problem)
        if even := best_even_service(line.problem, deadline):
            baselines.append(confirm(line, even))
        elif "patterns" not in tables or settings.short_turn.fleet is not None:
            raise InfeasibleError(f"Line {line.corridor.line_id} cannot be scheduled: {_misfit(line)}.")
        else:
            scope.notes.append(stays_periodic(line.corridor.line_ids, _misfit(line)))
    if not baselines:
        return Result(Status.SKIPPED, notes=tuple(scope.notes))

    # Each line gets time by its size, and passes on what it does not use.
    outcomes, bounds = list(baselines), []
    sizes = [len(each.schedule) * each.line.problem.stops for each in baselines]
    for index, baseline in enumerate(baselines):
        reserve = SECONDS_PER_CALL * sum(sizes) + SECONDS_PER_LINE * len(sizes)
        share = deadline.within(
            (deadline.remaining - reserve) * sizes[index] / sum(sizes[index:]), quiet=len(sizes) > 1
        )
        deadline.report(sum(each.waiting for each in outcomes))
        outcomes[index], bound = _improve(tables, settings, baseline, share)
        bounds.append(bound)
    result = build_result(tables, settings, scope, outcomes, baselines)
    deadline.report(result.figures["waiting_minutes"])
    known = [bound for bound in bounds if bound is not None]
    if len(known) == len(bounds):
        result = _with_bound(result, sum(known), baselines)
    return hand_on(result, tables, settings, scope.window, [each.line for each in baselines])


def _improve(
    tables: Tables, settings: Settings, baseline: Outcome, deadline: Deadline
) -> tuple[Outcome, float | None]:
    line, is_exact = baseline.line, settings.short_turn.model == "exact"
    starts = [baseline.schedule, *([periodic_schedule(tables, line)] if "timetable" in tables else [])]
    search_stop = deadline.within(SEARCH_SHARE * deadline.remaining) if is_exact else deadline
    found = confirm(line, Search(line.problem, settings.search, deadline.report).improve(starts, search_stop))
    best = min(baseline, found, key=lambda outcome: round(outcome.waiting, 6))
    if not is_exact:
        return best, None
    schedule, bound = solve_exactly(
        line.problem,
        Scored(best.waiting, best.schedule),
        settings.search,
        deadline.within(deadline.remaining, quiet=True),
    )
    exact = judge(line, sorted(schedule, key=lambda service: service.start))
    return exact if not exact.breaches and exact.waiting < best.waiting * (1 - PROVEN) else best, bound


def _with_bound(result: Result, bound: float, baselines: list[Outcome]) -> Result:
    waiting = result.figures["waiting_minutes"]
    if bound - waiting > SOLVER_TOLERANCE * max(waiting, 1):
        raise CheckFailedError(f"The bound on all schedules, {bound:,.1f}, is above the waiting under one.")
    bound = min(max(bound, 0), waiting)
    gap = relative_gap(waiting, bound) or 0.0
    step = max(round(each.line.problem.step * 60) for each in baselines)
    note = f"The bound holds for schedules in whole steps of {step} seconds; finer steps may wait less."
    status = Status.OPTIMAL if gap < PROVEN else Status.FEASIBLE
    return replace(result, status=status, bound=bound, gap=gap, notes=(*result.notes, note))


def _misfit(line: Line) -> str:
    problem = line.problem
    if problem.fleet < (needed := least_fleet(problem)):
        return (
            f"a round trip takes {cycle_minutes(problem):.1f} minutes, so a train every "
            f"{problem.longest_headway:g} minutes needs a fleet of {needed}, and it has {problem.fleet}; "
            "raise short_turn.fleet or the longest of short_turn.headway_minutes"
        )
    return (
        f"with the time that its passengers take to board and alight, a fleet of {problem.fleet} cannot keep "
        "the bounds; raise short_turn.fleet or short_turn.doors, or widen the bounds on headway and dwell"
    )
