"""The stage's result, from each line's checked schedule and baseline."""

import math
from itertools import starmap, zip_longest

import numpy as np
import pandas as pd

from transitplan.models.score import score_timetable
from transitplan.models.short_turn.inputs.periodic import periodic_vehicles
from transitplan.models.short_turn.inputs.scope import Scope
from transitplan.models.short_turn.output.outcome import Outcome
from transitplan.models.short_turn.output.patterns import replace_patterns
from transitplan.models.short_turn.output.transfers import transfer_changes, transfer_note
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.short_turn import QUEUES


def build_result(
    tables: Tables, settings: Settings, scope: Scope, outcomes: list[Outcome], baselines: list[Outcome]
) -> Result:
    """There is a baseline for each outcome, or none at all."""
    written, figures = _services(outcomes), _figures(outcomes)
    written["queues"] = pd.concat(starmap(_queues, zip_longest(outcomes, baselines)), ignore_index=True)
    if baselines:
        written |= {f"baseline_{name}": table for name, table in _services(baselines).items()}
        figures |= {
            f"baseline_{name}": value for name, value in _figures(baselines).items() if name != "passengers"
        }
        figures["baseline"] = figures["baseline_waiting_minutes"]
    notes = [*_remarks(figures, settings), *scope.notes]
    if scope.span.start < scope.span.end:
        patterns, pattern_notes = replace_patterns(tables, outcomes, scope.span)
        written, notes = {**written, **patterns}, notes + pattern_notes
        if "timetable" in tables:
            written["transfer_changes"] = transfer_changes(tables, outcomes, scope.span)
            notes.append(transfer_note(written["transfer_changes"]))
    elif "patterns" in tables:
        notes.append("The window lies outside the planning period, so the periodic patterns are assigned.")
    if "patterns" in tables and "timetable" not in tables:
        scheduled = {line_id for outcome in outcomes for line_id in outcome.line.corridor.line_ids}
        others = set(tables["patterns"]["line_id"]) - scheduled
        figures["vehicles"] = figures["trains"] + periodic_vehicles(tables, settings, others)
    result = Result(Status.FEASIBLE, written, figures["waiting_minutes"], figures=figures, notes=tuple(notes))
    return score_timetable(result, tables, settings) if "timetable" in tables else result


def _services(outcomes: list[Outcome]) -> dict[str, pd.DataFrame]:
    return {
        "services": pd.concat([outcome.services() for outcome in outcomes], ignore_index=True),
        "service_stops": pd.concat([outcome.service_stops() for outcome in outcomes], ignore_index=True),
    }


def _figures(outcomes: list[Outcome]) -> dict[str, float]:
    totals = pd.DataFrame([outcome.totals() for outcome in outcomes]).sum()
    worst = max(outcome.worst_stop_wait() for outcome in outcomes)
    return {name: float(value) for name, value in totals.items()} | {"worst_stop_wait_minutes": worst}


def _queues(outcome: Outcome, baseline: Outcome | None) -> pd.DataFrame:
    line = outcome.line
    last = max(line.problem.window, outcome.last_boarding(), baseline.last_boarding() if baseline else 0)
    times = np.arange(math.ceil(last) + 1.0)
    direction, stop, time = np.indices((2, line.problem.stops, len(times))).reshape(3, -1)
    stop_ids = np.array([line.corridor.stops_towards(0), line.corridor.stops_towards(1)], dtype=object)
    return QUEUES.frame(
        {
            "line_id": line.corridor.line_id,
            "direction": direction,
            "stop_id": stop_ids[direction, stop],
            "time": line.window.start + time,
            "passengers": outcome.queues(times).ravel(),
            "baseline_passengers": baseline.queues(times).ravel() if baseline else np.nan,
        }
    )


def _remarks(figures: dict[str, float], settings: Settings) -> list[str]:
    remarks = [] if figures["passengers"] else ["Nobody sets out on these lines within the window."]
    if figures.get("baseline"):
        waiting, journey = (
            figures[name] / figures[f"baseline_{name}"] - 1 for name in ("waiting_minutes", "journey_minutes")
        )
        remarks.append(
            f"Against the best even-headway service: waiting {waiting:+.1%}, "
            f"total journey time {journey:+.1%}, "
            f"mean wait at the worst stop {figures['worst_stop_wait_minutes']:.1f} minutes "
            f"instead of {figures['baseline_worst_stop_wait_minutes']:.1f}."
        )
    if unserved := figures["unserved_passengers"]:
        remarks.append(
            f"{unserved:,.1f} passengers have no train "
            f"{settings.short_turn.unserved_penalty_minutes:g} minutes after the window closes, "
            "and count as waiting until then."
        )
    return remarks
