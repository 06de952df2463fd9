"""What a plan changes about today's routes, in words, and what each change is worth."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from transitplan.report.subject import Subject
from transitplan.report.wording import DASH, counted, listing, number, signed
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.network import route_ids

KINDS = {
    "added": "added",
    "withdrawn": "withdrawn",
    "rerouted": "rerouted",
    "frequency": "with a new frequency",
}
SAME_STOPS = "Serves the same stops, with other variants or in another order."
WHOLE_MINUTES_FROM = 10


class Change(NamedTuple):
    name: str
    colour: str
    words: str
    minutes: str
    vehicles: str


def route_changes(subject: Subject) -> list[Change]:
    """Those that save most come first."""
    if (table := subject.plan.tables.get("line_changes")) is None:
        return []
    names, ordered = subject.names, table.sort_values(["minutes_saved", "vehicles_added"], ascending=False)
    return [
        Change(
            names.name(row.route_id),
            names.colour(row.route_id),
            " ".join(_sentences(row, subject)),
            _with_sign(row.minutes_saved, 0),
            _with_sign(row.vehicles_added, 1),
        )
        for row in ordered.itertuples()
    ]


def overview(plan: Plan) -> str:
    """Empty where there are no lines today, or none in the plan."""
    if not len(plan.scenario_tables.get("lines", ())):
        return ""
    today, planned = (set(route_ids(tables["lines"])) for tables in (plan.scenario_tables, plan.tables))
    if (table := plan.tables.get("line_changes")) is None:
        if plan.tables["lines"] is plan.scenario_tables["lines"] or today == planned:
            return "It runs today's routes."
        return (
            f"It keeps {len(today & planned)} of today's {counted(len(today), 'route')} and has "
            f"{counted(len(planned - today), 'new one')}. Only lines.model=travel_time lists each change."
        )
    if table.empty:
        return "It changes none of today's routes."
    counts, same = table["change"].value_counts(), len(today - set(table["route_id"]))
    parts = [f"{counts[kind]} {words}" for kind, words in KINDS.items() if kind in counts]
    return f"Routes: {listing(parts)}. Unchanged: {same} of today's {len(today)}."


def _sentences(row: Any, subject: Subject) -> Iterator[str]:
    start, end = (subject.stop_names[stop] for stop in (row.from_stop, row.to_stop))
    course = f"in a loop from {start}" if row.from_stop == row.to_stop else f"from {start} to {end}"
    now, before = _how_often(row.trips_per_hour), _how_often(row.trips_per_hour_before)
    if row.change == "added":
        yield f"New, {course}, with {counted(row.stops_gained, 'stop')}. It runs {now}."
    elif row.change == "withdrawn":
        yield f"Withdrawn. Today it runs {course}, {before}."
    elif row.change == "rerouted":
        stops = {"gains": row.stops_gained, "loses": row.stops_lost}
        effects = [f"{verb} {counted(count, 'stop')}" for verb, count in stops.items() if count]
        yield f"Rerouted, {course}: it {listing(effects)}." if effects else SAME_STOPS
    if row.change in ("rerouted", "frequency") and now != before:
        yield f"{'It runs' if row.change == 'rerouted' else 'Runs'} {now} instead of {before}."
    elif row.change == "frequency":
        yield f"Its trips are shared differently between its directions or variants, still {now} on average."


def _how_often(trips_per_hour: float) -> str:
    if not trips_per_hour:
        return "never"
    headway = 60 / trips_per_hour
    return f"every {number(round(headway, int(headway < WHOLE_MINUTES_FROM)))} minutes"


def _with_sign(value: float, digits: int) -> str:
    if pd.isna(value):
        return DASH
    return signed(f"{abs(value):,.{digits}f}", value) if np.round(value, digits) else "0"
