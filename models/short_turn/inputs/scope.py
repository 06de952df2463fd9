"""What the stage is asked to schedule: which tracks, when, and with what means."""

import math
import sys
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from transitplan.models.score import supply_figures
from transitplan.models.short_turn.inputs.connections import Connections
from transitplan.models.short_turn.inputs.corridor import Corridor, build_line
from transitplan.models.short_turn.inputs.legs import track_legs
from transitplan.models.short_turn.inputs.periodic import periodic_vehicles
from transitplan.models.short_turn.inputs.rules import read_rules
from transitplan.models.short_turn.inputs.task import Task
from transitplan.models.short_turn.inputs.track import Track, lone_corridor, metro_tracks
from transitplan.models.short_turn.problem import least_fleet
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES
from transitplan.schemas.views.demand import PAIR, period_start, share_within, travelling
from transitplan.schemas.views.network import line_patterns
from transitplan.schemas.views.window import Window, schedule_window

LONGEST_APPROACH = (
    180  # minutes before the window, from which those set out who may change to the metro in it
)


@dataclass(frozen=True)
class Scope:
    tasks: list[tuple[Track, Task]]  # the busiest first; each has the timetable's connections
    span: Window  # the part of the window that lies in the planning period; it may be empty
    notes: list[str]
    window: Window
    connections: Connections


def find_scope(tables: Tables, settings: Settings) -> Scope:
    """Where there is a timetable, `tables` hold its trips."""
    window = span = schedule_window(tables, settings)
    if (planned := period_start(tables["demand"], settings)) is not None:
        span = Window(max(planned, window.start), min(planned + settings.period_minutes, window.end))
    demand = _demand_in(Window(window.start - LONGEST_APPROACH, window.end), tables, settings)
    if "patterns" not in tables:
        return Scope([_lone_task(tables, settings, demand, window)], span, [], window, Connections())
    tracks, notes = metro_tracks(tables, settings)
    if not tracks:
        return Scope([], span, notes or ["No line has the mode metro."], window, Connections())
    corridors = [track for track in tracks if isinstance(track, Corridor)]
    notes += [_sharing_note(corridor) for corridor in corridors if len(corridor.line_ids) > 1]
    others = Connections({line_id: each.line_id for each in corridors for line_id in each.line_ids})
    others = others.with_trips(tables) if "timetable" in tables else others
    legs = track_legs(
        tables, settings, demand, {line: each.line_id for each in tracks for line in each.line_ids}
    )
    rules, tasks = read_rules(tables, settings), []
    for track, minutes in zip(tracks, _minutes_allowed(tables, settings, tracks, window), strict=True):
        trains = periodic_vehicles(tables, settings, track.line_ids)
        tasks.append(
            (track, Task(legs[legs["track"] == track.line_id], window, rules, trains, minutes, others))
        )
    if (fleet := settings.short_turn.fleet) is not None:
        tasks = _share_out(min(fleet, _trains_allowed(tables, settings, tracks)), tasks)
    return Scope(
        sorted(tasks, key=lambda each: -each[1].legs["passengers"].sum()), span, notes, window, others
    )


def _trains_allowed(tables: Tables, settings: Settings, tracks: list[Track]) -> int:
    """What the plan's limit leaves for these lines."""
    if settings.fleet_limit is None:
        return sys.maxsize
    others = set(tables["patterns"]["line_id"]).difference(*(track.line_ids for track in tracks))
    return settings.fleet_limit - (periodic_vehicles(tables, settings, others) if others else 0)


def _minutes_allowed(tables: Tables, settings: Settings, tracks: list[Track], window: Window) -> list[float]:
    """Each track's periodic minutes in the window, and a share of those that the plan's limit leaves over."""
    offer = None if settings.short_turn.fleet else settings.fleet.offered_hours
    if "timetable" not in tables or not (offer or settings.fleet.hours):
        return [math.inf] * len(tracks)
    spare = (
        min(filter(None, (offer, settings.fleet.hours))) - supply_figures(tables, settings)["vehicle_hours"]
    )
    times = tables["trip_stops"].groupby("trip_id")["departure"].agg(["min", "max"]).clip(*window)
    minutes = (
        tables["trips"]["trip_id"].map(times["max"] - times["min"]).groupby(tables["trips"]["line_id"]).sum()
    )
    own = np.array([minutes[list(track.line_ids)].sum() for track in tracks])
    return list(own + own / max(own.sum(), 1) * max(spare, 0) * 60 * window.minutes / settings.period_minutes)


def _lone_task(
    tables: Tables, settings: Settings, demand: pd.DataFrame, window: Window
) -> tuple[Track, Task]:
    corridor = lone_corridor(tables, settings)
    if (fleet := min(filter(None, (settings.short_turn.fleet, settings.fleet_limit)), default=None)) is None:
        remedy = "Set short_turn.fleet, or use `transitplan run`, which takes it from the timetable."
        raise InputError(Fault("the number of trains is not known", remedy))
    if not demand[PAIR].isin(corridor.stop_ids).all(axis=None):
        on_line = {corridor.line_id: corridor.line_id}
        demand = track_legs(_with_patterns(tables, settings, corridor), settings, demand, on_line)
    return corridor, Task(demand, window, read_rules(tables, settings), fleet)


def _with_patterns(tables: Tables, settings: Settings, corridor: Corridor) -> Tables:
    """So that those who start or end off the line can be routed to it."""
    line = pd.DataFrame({"line_id": corridor.line_id, "trips_per_hour": 60, "stop_id": corridor.stop_ids})
    lines = {
        "lines": LINES.frame(line.head(1)),
        "line_stops": LINE_STOPS.frame(line.assign(sequence=line.index)),
    }
    return {**tables, **line_patterns({**tables, **lines}, settings)}


def _demand_in(window: Window, tables: Tables, settings: Settings) -> pd.DataFrame:
    """Rows without times go on through the window at their rate."""
    rows = travelling(tables["demand"], settings)
    periods = window.minutes / settings.period_minutes
    rows = rows.assign(passengers=rows["passengers"].mask(rows["start"].isna(), rows["passengers"] * periods))
    rows = rows.fillna({"start": window.start, "end": window.end})
    return rows[share_within(rows, *window) > 0]


def _share_out(fleet: int, tasks: list[tuple[Track, Task]]) -> list[tuple[Track, Task]]:
    """First what each line needs for the longest headway, then in proportion to its periodic trains."""
    shares = [0] * len(tasks)
    needs = [
        least_fleet(build_line(track, task).problem) if isinstance(track, Corridor) else 1
        for track, task in tasks
    ]
    for _ in range(fleet):
        claims = [
            (share < need, task.fleet / (share + 0.5))
            for (_, task), share, need in zip(tasks, shares, needs, strict=True)
        ]
        shares[claims.index(max(claims))] += 1
    return [(track, replace(task, fleet=share)) for (track, task), share in zip(tasks, shares, strict=True)]


def _sharing_note(corridor: Corridor) -> str:
    return (
        f"Lines {', '.join(corridor.line_ids)} share one track, "
        f"so they are scheduled together as line {corridor.line_id}."
    )
