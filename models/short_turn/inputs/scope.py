"""What the stage is asked to schedule: which lines, when, and with how many trains."""

import sys
from dataclasses import dataclass, replace

import pandas as pd

from transitplan.models.short_turn.inputs.corridor import Corridor, Line, build_line
from transitplan.models.short_turn.inputs.legs import corridor_legs
from transitplan.models.short_turn.inputs.periodic import periodic_vehicles
from transitplan.models.short_turn.inputs.track import lone_corridor, metro_corridors
from transitplan.models.short_turn.problem import least_fleet
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES
from transitplan.schemas.views.demand import PAIR, period_start, share_within, travelling
from transitplan.schemas.views.network import line_patterns
from transitplan.schemas.views.window import USUAL_START, Window


@dataclass(frozen=True)
class Scope:
    lines: list[Line]
    span: Window  # the part of the window that lies in the planning period; it may be empty
    notes: list[str]
    window: Window


def find_scope(tables: Tables, settings: Settings) -> Scope:
    window, span = _window_and_span(tables, settings)
    demand = _demand_in(window, tables, settings)
    if "patterns" not in tables:
        return _lone_scope(tables, settings, demand, window, span)
    corridors, notes = metro_corridors(tables)
    if not corridors:
        return Scope([], span, notes or ["No line has the mode metro."], window)
    legs = corridor_legs(tables, settings, demand, corridors)
    # The plan's vehicles are counted by its least turnaround, so a train keeps that too.
    turns = tuple(
        max(turn, settings.route.min_turnaround_minutes) for turn in settings.short_turn.turn_minutes
    )
    rules = settings.short_turn.model_copy(update={"turn_minutes": turns})
    lines = [
        build_line(
            corridor,
            legs[legs["line_id"] == corridor.line_id],
            window,
            rules,
            periodic_vehicles(tables, settings, corridor.line_ids),
        )
        for corridor in corridors
    ]
    notes += [_sharing_note(corridor) for corridor in corridors if len(corridor.line_ids) > 1]
    if (fleet := settings.short_turn.fleet) is not None:
        lines = _share_out(min(fleet, _trains_allowed(tables, settings, lines)), lines)
    return Scope(lines, span, notes, window)


def _trains_allowed(tables: Tables, settings: Settings, lines: list[Line]) -> int:
    """What the plan's limit leaves for these lines."""
    if settings.fleet_limit is None:
        return sys.maxsize
    scheduled = {line_id for line in lines for line_id in line.corridor.line_ids}
    others = set(tables["patterns"]["line_id"]) - scheduled
    return settings.fleet_limit - (periodic_vehicles(tables, settings, others) if others else 0)


def _lone_scope(
    tables: Tables, settings: Settings, demand: pd.DataFrame, window: Window, span: Window
) -> Scope:
    corridor = lone_corridor(tables, settings)
    if (fleet := min(filter(None, (settings.short_turn.fleet, settings.fleet_limit)), default=None)) is None:
        remedy = "Set short_turn.fleet, or use `transitplan run`, which takes it from the timetable."
        raise InputError(Fault("the number of trains is not known", remedy))
    if not demand[PAIR].isin(corridor.stop_ids).all(axis=None):
        demand = corridor_legs(_with_patterns(tables, settings, corridor), settings, demand, [corridor])
    return Scope([build_line(corridor, demand, window, settings.short_turn, fleet)], span, [], window)


def _with_patterns(tables: Tables, settings: Settings, corridor: Corridor) -> Tables:
    """So that those who start or end off the line can be routed to it."""
    line = pd.DataFrame({"line_id": corridor.line_id, "trips_per_hour": 60, "stop_id": corridor.stop_ids})
    lines = {
        "lines": LINES.frame(line.head(1)),
        "line_stops": LINE_STOPS.frame(line.assign(sequence=line.index)),
    }
    return {**tables, **line_patterns({**tables, **lines}, settings)}


def _window_and_span(tables: Tables, settings: Settings) -> tuple[Window, Window]:
    start, end, minutes = settings.short_turn.start, settings.short_turn.end, settings.period_minutes
    planned = period_start(tables["demand"], settings)
    if start is None:
        start = end - minutes if end is not None else USUAL_START if planned is None else planned
    window = Window(start, start + minutes if end is None else end)
    if planned is None:
        return window, window
    return window, Window(max(planned, window.start), min(planned + minutes, window.end))


def _demand_in(window: Window, tables: Tables, settings: Settings) -> pd.DataFrame:
    """Rows without times go on through the window at their rate."""
    rows = travelling(tables["demand"], settings)
    periods = (window.end - window.start) / settings.period_minutes
    rows = rows.assign(passengers=rows["passengers"].mask(rows["start"].isna(), rows["passengers"] * periods))
    rows = rows.fillna({"start": window.start, "end": window.end})
    return rows[share_within(rows, window.start, window.end) > 0]


def _share_out(fleet: int, lines: list[Line]) -> list[Line]:
    """First what each line needs for the longest headway, then in proportion to its periodic trains."""
    shares = [0] * len(lines)
    needs = [least_fleet(line.problem) for line in lines]
    for _ in range(fleet):
        claims = [
            (share < need, line.problem.fleet / (share + 0.5))
            for line, share, need in zip(lines, shares, needs, strict=True)
        ]
        shares[claims.index(max(claims))] += 1
    return [
        replace(line, problem=line.problem._replace(fleet=share))
        for line, share in zip(lines, shares, strict=True)
    ]


def _sharing_note(corridor: Corridor) -> str:
    return (
        f"Lines {', '.join(corridor.line_ids)} share one track, "
        f"so they are scheduled together as line {corridor.line_id}."
    )
