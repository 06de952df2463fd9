"""Scheduling the tracks one after another, each for the connections that the others then offer."""

from dataclasses import replace

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.handover import hand_on
from transitplan.models.short_turn.inputs.corridor import Corridor
from transitplan.models.short_turn.inputs.periodic import with_periodic_trips
from transitplan.models.short_turn.inputs.scope import find_scope
from transitplan.models.short_turn.inputs.track import metro_tracks, stays_periodic
from transitplan.models.short_turn.on_line import PROVEN, schedule_line
from transitplan.models.short_turn.on_network import schedule_network
from transitplan.models.short_turn.output.account import Scheduled
from transitplan.models.short_turn.output.results import build_result
from transitplan.schemas.errors import CheckFailedError, InfeasibleError
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.trips import runs_as_today

SECONDS_PER_TRACK = 0.15  # to write it out
SOLVER_TOLERANCE = 1e-4


def has_work(tables: Tables, settings: Settings) -> bool:
    if runs_as_today(tables, settings):
        return False
    if "patterns" in tables:
        return bool(metro_tracks(tables, settings)[0])
    given_metro = "lines" in tables and tables["lines"]["mode"].eq("metro").any()
    return bool(given_metro or settings.default_mode == "metro" or settings.short_turn.fleet)


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    if runs_as_today(tables, settings):
        return Result(Status.SKIPPED, notes=("Today's trips run as they are, so none is rescheduled.",))
    tables = with_periodic_trips(tables, settings) if has_work(tables, settings) else tables
    scope, done = find_scope(tables, settings), []
    others, sizes = (
        scope.connections,
        np.array([task.fleet * len(track.stop_ids) + 1 for track, task in scope.tasks]),
    )
    # Each track gets time by its size, and passes on what it does not use.
    for index, (track, periodic_task) in enumerate(scope.tasks):
        seconds = (deadline.remaining - SECONDS_PER_TRACK * len(sizes)) * sizes[index] / sizes[index:].sum()
        given = (
            replace(periodic_task, others=others),
            tables,
            settings,
            deadline.within(seconds, quiet=len(sizes) > 1),
        )
        scheduled = (
            schedule_line(track, *given) if isinstance(track, Corridor) else schedule_network(track, *given)
        )
        if not isinstance(scheduled, str):
            done.append(scheduled)
            others = others.with_services(scheduled.account.calls)
        elif "patterns" not in tables or settings.short_turn.fleet is not None:
            raise InfeasibleError(f"Line {track.line_id} cannot be scheduled: {scheduled}.")
        else:
            scope.notes.append(stays_periodic(track.line_ids, scheduled))
    if not done:
        return Result(Status.SKIPPED, notes=tuple(scope.notes))
    result = build_result(tables, settings, scope, done)
    deadline.report(result.objective or 0)
    return hand_on(_with_bound(result, done), tables, settings, scope.window)


def _with_bound(result: Result, done: list[Scheduled]) -> Result:
    if len(bounds := [each.bound for each in done if each.bound is not None]) < len(done):
        return result
    waiting, bound = result.figures["waiting_minutes"], sum(bounds)
    if bound - waiting > SOLVER_TOLERANCE * max(waiting, 1):
        raise CheckFailedError(f"The bound on all schedules, {bound:,.1f}, is above the waiting under one.")
    bound = min(max(bound, 0), waiting)
    gap, step = relative_gap(waiting, bound) or 0.0, max(round(each.step * 60) for each in done)
    note = f"The bound holds for schedules in whole steps of {step} seconds; finer steps may wait less."
    status = Status.OPTIMAL if gap < PROVEN else Status.FEASIBLE
    return replace(result, status=status, bound=bound, gap=gap, notes=(*result.notes, note))
