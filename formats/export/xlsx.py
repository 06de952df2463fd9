"""A plan as a workbook: a summary, the lines, the loads, the blocks, and each route's timetables."""

import re
from itertools import count
from pathlib import Path

import pandas as pd

from transitplan.formats.export.contents import (
    best_known_loads,
    line_summary,
    require,
    require_links,
    stop_names,
)
from transitplan.formats.export.day import day_trips
from transitplan.formats.export.timetables import blocks_sheet, timetables
from transitplan.formats.tabular.workbook_file import write_workbook
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.network import ENDS

LONGEST_SHEET_NAME = 31


def write(plan: Plan, path: Path) -> tuple[str, ...]:
    require_links(plan)
    if "trips" not in plan.tables:
        require(plan, "lines", "lines")
    sheets = {"Summary": _summary(plan), "Lines": _lines(plan)}
    if (loads := best_known_loads(plan)) is not None:
        names = {f"{end}_name": loads[end].map(stop_names(plan)) for end in ENDS}
        sheets["Loads"] = loads.assign(**names).round(2)
    notes: tuple[str, ...] = ("The plan has no timetable yet, so none is printed.",)
    if "trips" in plan.tables:
        (trips, calls), notes = day_trips(plan), ()
        sheets["Blocks"] = blocks_sheet(trips, plan)
        for title, timetable in timetables(trips, calls, plan):
            sheets[_sheet_name(title, set(map(str.casefold, sheets)))] = timetable
    write_workbook(sheets, path)
    return notes


def _summary(plan: Plan) -> pd.DataFrame:
    ledgers = [manifest.passengers for manifest in plan.manifests.values() if manifest.passengers]
    counts = {f"passengers_{name}": value for ledger in ledgers for name, value in ledger}
    figures = {
        name: round(value, 3) if isinstance(value, float) else value
        for name, value in {**dict(plan.score), **counts}.items()
        if value is not None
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


def _sheet_name(title: str, taken: set[str]) -> str:
    allowed = re.sub(r"[\\/*?:\[\]'\0-\x1f]", " ", title)
    suffixes = (f" ({number})" if number > 1 else "" for number in count(1))
    names = (allowed[: LONGEST_SHEET_NAME - len(suffix)].strip() + suffix for suffix in suffixes)
    return next(name for name in names if name.casefold() not in taken)
