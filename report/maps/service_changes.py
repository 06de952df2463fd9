"""Where a plan runs more or fewer trips than today."""

from functools import partial

import numpy as np
import pandas as pd

from transitplan.report.figure import BLUE, ORANGE, PALE, RED, SKY, View, Views
from transitplan.report.maps.bands import INK_POINTS
from transitplan.report.maps.base_map import along, full_map
from transitplan.report.maps.dense_map import small_stops
from transitplan.report.maps.map_stops import MOST_STOPS_NAMED, stop_traces
from transitplan.report.maps.positions import Positions
from transitplan.report.maps.segments import link_between
from transitplan.report.subject import Subject
from transitplan.report.wording import counted
from transitplan.schemas.plan import Plan
from transitplan.schemas.result import Tables

# Rounding a frequency to whole trips changes it by up to this many an hour.
ROUNDING_TRIPS = 0.5
WIDER_IF_SMALL, STOP_SIZE = 2.2, 8
STYLES = {
    "As today": (PALE, 1.4),
    "Fewer trips": (ORANGE, 2),
    "More trips": (SKY, 2),
    "No longer served": (RED, 2.8),
    "Newly served": (BLUE, 2.8),
}


def change_views(subject: Subject, positions: Positions) -> Views:
    today, plan = subject.plan.scenario_tables, subject.plan.tables
    if not len(today.get("lines", ())) or today["lines"] is plan["lines"]:
        return {}
    trips = pd.DataFrame({"today": _trips_on_links(today), "plan": _trips_on_links(plan)}).fillna(0)
    if (trips["today"] - trips["plan"]).abs().le(ROUNDING_TRIPS).all() and trips.all(axis=None):
        return {}
    return {"Trips": partial(_view, subject, positions, trips)}


def _trips_on_links(tables: Tables) -> pd.Series:
    """An hour, in the busier direction."""
    calls = tables["line_stops"][["line_id", "sequence", "stop_id"]].merge(tables["lines"], on="line_id")
    calls = calls.sort_values("sequence")
    hops = calls.assign(start=calls.groupby("line_id")["stop_id"].shift()).dropna(subset="start")
    back = hops[~hops["one_way"]].rename(columns={"start": "stop_id", "stop_id": "start"})
    trips = pd.concat([hops, back]).groupby(["start", "stop_id"])["trips_per_hour"].sum()
    return trips.groupby(pd.Index([link_between(*ends) for ends in trips.index], tupleize_cols=False)).max()


def _view(subject: Subject, positions: Positions, trips: pd.DataFrame) -> View:
    more = trips["plan"] - trips["today"]
    kinds = pd.Series("As today", trips.index).case_when(
        [
            (trips["today"] == 0, "Newly served"),
            (trips["plan"] == 0, "No longer served"),
            (more > ROUNDING_TRIPS, "More trips"),
            (more < -ROUNDING_TRIPS, "Fewer trips"),
        ]
    )
    is_small = len(positions.rows) <= MOST_STOPS_NAMED
    traces = [
        along(kinds.index[kinds == kind], positions)
        | {"name": kind, "line": {"color": colour, "width": width * (WIDER_IF_SMALL if is_small else 1)}}
        for kind, (colour, width) in STYLES.items()
    ]
    if is_small:
        starts, ends = positions.ends_of(trips.index).swapaxes(0, 1)
        ink = np.linspace(starts, ends, INK_POINTS).reshape(-1, 2)
        traces += stop_traces(subject, positions, ink, STOP_SIZE)
    else:
        traces = [*small_stops(subject, positions), *traces]
    return View({"service_changes": full_map(traces, positions)}, _caption(subject.plan))


def _caption(plan: Plan) -> str:
    today, planned = (set(tables["line_stops"]["stop_id"]) for tables in (plan.scenario_tables, plan.tables))
    caption = "The map compares the trips on each link with today's."
    if not (lost := len(today - planned)):
        return f"{caption} Every stop that is served today keeps a route."
    km = plan.settings.lines.cover_km
    walk = f" Each is within {1000 * km:,.0f} m of a stop that has one." if km else ""
    return f"{caption} No route is left at {lost:,} of today's {counted(len(today), 'stop')}.{walk}"
