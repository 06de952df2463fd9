"""A plan as a workbook: a summary, the lines, the loads, and a printed timetable for each line."""

import re
from collections.abc import Iterator
from itertools import count, pairwise
from pathlib import Path

import networkx as nx
import pandas as pd

from transitplan.formats.export.blocks import blocks
from transitplan.formats.export.contents import (
    best_known_loads,
    line_summary,
    require,
    require_links,
    stop_names,
)
from transitplan.formats.export.service_day import USUAL_END, USUAL_START, day_calls
from transitplan.formats.tabular.workbook_file import write_workbook
from transitplan.schemas.plan import Plan
from transitplan.schemas.settings.section import parse_clock
from transitplan.schemas.views.network import ENDS

LONGEST_SHEET_NAME = 31


def write(plan: Plan, path: Path) -> tuple[str, ...]:
    require_links(plan)
    if "services" not in plan.tables:
        require(plan, "lines", "lines")
    sheets = {"Summary": _summary(plan), "Lines": _lines(plan)}
    if (loads := best_known_loads(plan)) is not None:
        names = {f"{end}_name": loads[end].map(stop_names(plan)) for end in ENDS}
        sheets["Loads"] = loads.assign(**names).round(2)
    notes: tuple[str, ...] = ("The plan has no timetable yet, so none is printed.",)
    if "timetable" in plan.tables or "services" in plan.tables:
        calls, notes = day_calls(plan, parse_clock(USUAL_START), parse_clock(USUAL_END))
        for title, timetable in _timetables(calls, plan):
            sheets[_sheet_name(title, set(map(str.casefold, sheets)))] = timetable
    write_workbook(sheets, path)
    return notes


def _summary(plan: Plan) -> pd.DataFrame:
    ledgers = [manifest.passengers for manifest in plan.manifests.values() if manifest.passengers]
    counts = {f"passengers_{name}": value for ledger in ledgers for name, value in ledger}
    figures = {
        name: round(value, 3) for name, value in {**dict(plan.score), **counts}.items() if value is not None
    }
    about = {
        "scenario": plan.settings.name,
        "strategy": plan.name,
        "period_minutes": plan.settings.period_minutes,
    }
    return pd.DataFrame({**about, **figures}.items(), columns=["measure", "value"])


def _lines(plan: Plan) -> pd.DataFrame:
    lines, names = line_summary(plan), stop_names(plan)
    stops = [" - ".join(names[stop_ids]) for stop_ids in lines["stop_ids"]]
    return lines.drop(columns="stop_ids").assign(stops=stops).round(2)


def _timetables(calls: pd.DataFrame, plan: Plan) -> Iterator[tuple[str, pd.DataFrame]]:
    """For each line and direction: a row for each trip, with its vehicle and its time at each stop."""
    names, vehicles = stop_names(plan), blocks(calls, plan)
    seconds = (calls["departure"] * 60).round().mask(calls["skipped"])
    calls = calls.assign(
        time=pd.to_timedelta(seconds, "s"), visit=calls.groupby(["trip", "stop_id"]).cumcount()
    )
    for (line_id, _), own in calls.groupby(["line_id", "direction"]):
        order = _stop_order(own)
        times = own.pivot(index="trip", columns=["stop_id", "visit"], values="time")[order]
        times.columns = [names[stop_id] for stop_id, _ in order]
        times.insert(0, "vehicle", vehicles[times.index], allow_duplicates=True)
        yield f"Line {line_id} to {times.columns[-1]}", times


def _stop_order(calls: pd.DataFrame) -> list[tuple[str, int]]:
    """One order for trips that cover different parts of the line."""
    visits = zip(calls["trip"], zip(calls["stop_id"], calls["visit"], strict=True), strict=True)
    steps = [(one, other) for (trip, one), (same, other) in pairwise(visits) if trip == same]
    return list(nx.topological_sort(nx.DiGraph(steps)))


def _sheet_name(title: str, taken: set[str]) -> str:
    allowed = re.sub(r"[\\/*?:\[\]'\0-\x1f]", " ", title)
    suffixes = (f" ({number})" if number > 1 else "" for number in count(1))
    names = (allowed[: LONGEST_SHEET_NAME - len(suffix)].strip() + suffix for suffix in suffixes)
    return next(name for name in names if name.casefold() not in taken)
