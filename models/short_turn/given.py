"""Checking and scoring a schedule that was made elsewhere."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.short_turn.breaches import Breach
from transitplan.models.short_turn.inputs.corridor import Corridor, build_line
from transitplan.models.short_turn.inputs.network import Network
from transitplan.models.short_turn.inputs.periodic import with_periodic_trips
from transitplan.models.short_turn.inputs.scope import find_scope
from transitplan.models.short_turn.inputs.task import Task
from transitplan.models.short_turn.inputs.track import Track
from transitplan.models.short_turn.network import outcome as on_network
from transitplan.models.short_turn.network.periodic import periodic_on_network
from transitplan.models.short_turn.network.problem import build_metro
from transitplan.models.short_turn.on_line import even_services, rivals_on_line
from transitplan.models.short_turn.on_network import compared
from transitplan.models.short_turn.output import outcome as on_line
from transitplan.models.short_turn.output.account import Scheduled
from transitplan.models.short_turn.output.results import build_result
from transitplan.models.short_turn.problem import Service
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.window import Window

TABLE = "service_stops"
CLOCK_ROUNDING = 1.1 / 60  # two times, each written to the second


def score(tables: Tables, settings: Settings) -> Result:
    """Reads `service_stops`, but not its loads: lines, zones and trains follow from stops and times."""
    if tables[TABLE].empty:
        raise InputError(
            Fault("the schedule has no services", "Give a row for each stop of each service.", TABLE)
        )
    tables = with_periodic_trips(tables, settings)
    scope, done = find_scope(tables, settings), []
    runs = dict(list(tables[TABLE].sort_values("sequence", kind="stable").groupby("service_id")))
    lines = tables["services"].set_index("service_id")["line_id"].to_dict() if "services" in tables else {}
    others, strays = scope.connections, dict(runs)
    faults: list[Fault] = []
    for track, task in scope.tasks:
        found = {
            name: _service(track, calls, lines.get(name), scope.window) for name, calls in strays.items()
        }
        if own := {name: service for name, service in found.items() if service}:
            strays = {name: calls for name, calls in strays.items() if name not in own}
            given = own, replace(task, others=others), tables, settings
            scheduled, breaches = (
                _on_line(track, *given) if isinstance(track, Corridor) else _on_network(track, *given)
            )
            faults += _faults(breaches, [(service, runs[name]) for name, service in own.items()])
            others = others.with_services(scheduled.account.calls)
            done.append(scheduled)
    if faults := [_off_the_line(name, calls) for name, calls in strays.items()] or faults:
        raise InputError(*faults)
    return build_result(tables, settings, scope, done)


def _on_line(
    corridor: Corridor, own: dict[str, Service], task: Task, tables: Tables, settings: Settings
) -> tuple[Scheduled, list[Breach]]:
    line = build_line(corridor, task)
    outcome = on_line.judge(line, list(own.values()), list(own), CLOCK_ROUNDING)
    even = [] if outcome.breaches else even_services(line, Deadline())
    rivals = rivals_on_line(line, even, task, tables, settings)
    return Scheduled(outcome.account(), even[0].account() if even else None, rivals), outcome.breaches


def _on_network(
    network: Network, own: dict[str, Service], task: Task, tables: Tables, settings: Settings
) -> tuple[Scheduled, list[Breach]]:
    """It replaces the periodic trips whole if it spans as much time as they do."""
    metro = build_metro(network, task, tables, settings)
    outcome = on_network.judge(metro, list(own.values()), list(own), CLOCK_ROUNDING)
    periodic = periodic_on_network(metro, tables, settings)
    starts, slack = [each.start for each in own.values()], task.rules.given.headway_minutes[1]
    is_whole = min(starts) < periodic.span.start + slack and max(starts) > periodic.span.end - slack
    return compared(outcome, periodic, tables, settings, is_within_day=is_whole), outcome.breaches


def _service(track: Track, calls: pd.DataFrame, line_id: str | None, window: Window) -> Service | None:
    """A stand before its first departure or after its last arrival is part of the turn."""
    stop_ids = tuple(calls["stop_id"])
    place = track.locate(stop_ids) if isinstance(track, Corridor) else track.locate(stop_ids, line_id)
    if len(calls) < 2 or place is None:
        return None
    arrival, departure = (calls[column].to_numpy() - window.start for column in ("arrival", "departure"))
    arrival[0], departure[-1] = departure[0], arrival[-1]
    return Service(*place, arrival, departure, calls["skipped"].to_numpy())


def _faults(breaches: list[Breach], runs: list[tuple[Service, pd.DataFrame]]) -> Iterator[Fault]:
    """Each points to the row of its stop, or to the nearer end of the service's zone."""
    for problem, remedy, index, stop in breaches:
        row = None
        if index is not None:
            service, calls = runs[index]
            row = int(np.take(calls.index.to_numpy(), stop - service.first, mode="clip"))
        yield Fault(problem, remedy, TABLE, row)


def _off_the_line(name: str, calls: pd.DataFrame) -> Fault:
    return Fault(
        f"service {name} does not run from stop to stop along a line that short-turn schedules",
        "List every stop of its zone in order, at least two, and mark those that it passes as skipped.",
        TABLE,
        int(calls.index[0]),
        "stop_id",
    )
