"""The stage's result, from each track's checked schedule and what it is compared with."""

import pandas as pd

from transitplan.models.score import score_timetable
from transitplan.models.short_turn.inputs.periodic import periodic_vehicles
from transitplan.models.short_turn.inputs.scope import Scope
from transitplan.models.short_turn.output.account import Account, Figures, Scheduled
from transitplan.models.short_turn.output.patterns import replace_patterns
from transitplan.models.short_turn.output.takeovers import takeovers
from transitplan.models.short_turn.output.transfers import transfer_changes, transfer_note
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.short_turn import QUEUES, SERVICE_STOPS, SERVICES
from transitplan.schemas.views.rivals import COMPARED, RIVALS, distinct_rivals


def build_result(tables: Tables, settings: Settings, scope: Scope, done: list[Scheduled]) -> Result:
    """A comparison is made only where all tracks have it."""
    accounts, baselines = [each.account for each in done], [each.baseline for each in done if each.baseline]
    baselines = baselines if len(baselines) == len(done) else []
    rules, total = scope.tasks[0][1].rules, _total([each.figures for each in accounts])
    weights = rules.counts_riding, rules.given.minutes_per_train_km
    written, figures = _services(accounts), _named(total)
    written |= takeovers(done, written, tables, settings, scope.window) | {
        "queues": _queues(accounts, baselines)
    }
    for name in (name for name in RIVALS if all(name in each.rivals for each in done)):
        rival = _named(_total([each.rivals[name] for each in done]))
        figures |= {f"{name}_{figure}": rival[figure] for figure in COMPARED}
    if baselines:
        even = _total([each.figures for each in baselines])
        written |= {f"baseline_{name}": table for name, table in _services(baselines).items()}
        figures |= {f"baseline_{name}": value for name, value in _named(even).items() if name != "passengers"}
        figures["baseline"] = float(even.objective(*weights))
    notes = [*_remarks(figures, settings), *scope.notes]
    if scope.span.start < scope.span.end:
        patterns, pattern_notes = replace_patterns(tables, accounts, scope.span)
        written, notes = {**written, **patterns}, notes + pattern_notes
        if "timetable" in tables:
            written["transfer_changes"] = transfer_changes(tables, accounts, scope)
            notes.append(transfer_note(written["transfer_changes"]))
    elif "patterns" in tables:
        notes.append("The window lies outside the planning period, so the periodic patterns are assigned.")
    if "patterns" in tables and "timetable" not in tables:
        others = set(tables["patterns"]["line_id"]).difference(*(each.line_ids for each in accounts))
        figures["vehicles"] = figures["trains"] + periodic_vehicles(tables, settings, others)
    result = Result(
        Status.FEASIBLE, written, float(total.objective(*weights)), figures=figures, notes=tuple(notes)
    )
    return score_timetable(result, tables, settings) if "timetable" in tables else result


def _services(accounts: list[Account]) -> dict[str, pd.DataFrame]:
    calls = pd.concat([each.calls for each in accounts], ignore_index=True)
    stops = calls.groupby("service_id")["stop_id"]
    services = calls.assign(from_stop=stops.transform("first"), to_stop=stops.transform("last"))
    services = services.drop_duplicates("service_id", ignore_index=True)
    return {"services": SERVICES.frame(services), "service_stops": SERVICE_STOPS.frame(calls)}


def _total(parts: list[Figures]) -> Figures:
    worst = max(part.worst_stop_wait_minutes for part in parts)
    return Figures(*map(sum, zip(*parts, strict=True)))._replace(worst_stop_wait_minutes=worst)


def _named(figures: Figures) -> dict[str, float]:
    named = list(figures._asdict().items())
    named.insert(2, ("journey_minutes", figures.waiting_minutes + figures.in_vehicle_minutes))
    return {name: float(value) for name, value in named}


def _queues(accounts: list[Account], baselines: list[Account]) -> pd.DataFrame:
    queues = pd.concat([each.queues for each in accounts])
    if baselines:
        even = pd.concat([each.queues for each in baselines]).rename(
            columns={"passengers": "baseline_passengers"}
        )
        queues = queues.merge(even, how="outer").fillna(0)
    counts = queues.columns.intersection(["passengers", "baseline_passengers"])
    queues[counts] = queues[counts].round(6).clip(lower=0)
    return QUEUES.frame(queues.reset_index(drop=True))


def _remarks(figures: dict[str, float], settings: Settings) -> list[str]:
    if not figures["passengers"]:
        return ["Nobody sets out on these lines within the window."]
    remarks = [_against(figures, name) for name in distinct_rivals(figures)]
    if unserved := figures["unserved_passengers"]:
        remarks.append(
            f"{unserved:,.1f} passengers have no train "
            f"{settings.short_turn.unserved_penalty_minutes:g} minutes after the window closes, "
            "and count as waiting until then."
        )
    return remarks


def _against(figures: dict[str, float], rival: str) -> str:
    def change(name: str) -> str:
        return (
            f"{figures[name] / figures[f'{rival}_{name}'] - 1:+.1%}"
            if figures[f"{rival}_{name}"]
            else "unknown"
        )

    return (
        f"Against {RIVALS[rival]}: waiting {change('waiting_minutes')}, "
        f"total journey time {change('journey_minutes')}, train-km {change('train_km')}, "
        f"mean wait at the worst stop {figures['worst_stop_wait_minutes']:.1f} "
        f"minutes instead of {figures[f'{rival}_worst_stop_wait_minutes']:.1f}."
    )
