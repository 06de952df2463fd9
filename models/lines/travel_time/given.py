"""The lines that the search is given: today's, those that it starts from, and candidates."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.common.periodic.patterns import PatternRoute, pattern_routes
from transitplan.models.common.periodic.routes import Garage
from transitplan.models.common.periodic.timing import todays_departures
from transitplan.models.lines.output import publish
from transitplan.models.lines.problem import read_problem
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import LINE_STOPS, LINES
from transitplan.schemas.views.network import line_patterns, route_ids

PLAN_TABLES = ("lines", "line_stops", "line_departures")


class Given(NamedTuple):
    tables: Tables  # the scenario's, with these lines and their patterns
    routes: list[PatternRoute]


def read_given(lines: Tables, scenario: Tables, settings: Settings, garage: Garage) -> Given:
    """They set out as `line_departures` says, else as today's trips do."""
    tables = {
        **scenario,
        "lines": LINES.frame(lines.get("lines")),
        "line_stops": LINE_STOPS.frame(lines.get("line_stops")),
    }
    tables |= line_patterns(tables, settings)
    patterns = tables["patterns"]
    if patterns.empty:
        return Given(tables, [])
    if "line_departures" in lines:
        minutes = patterns.merge(lines["line_departures"], how="left")["minute"]
    else:
        minutes = todays_departures(tables, settings, patterns)
    return Given(tables, pattern_routes(tables, settings, garage, minutes))


def earlier_plan(tables: Tables) -> Tables:
    """The plan that this one is to improve, if there is one."""
    return {name: tables[f"start_{name}"] for name in PLAN_TABLES if f"start_{name}" in tables}


def with_lines_of(plan: Tables, scenario: Tables) -> Tables:
    """Where routes stay as they are, the plan that gave them takes the place of today's."""
    return {**scenario, "lines": plan["lines"], "line_stops": plan["line_stops"]}


def candidates(tables: Tables, settings: Settings) -> Tables:
    """Those of the pool models, where lines cannot go just anywhere or the planner names one of them."""
    rules, today = settings.lines, tables.get("lines", LINES.frame())
    named = {*rules.keep, *rules.forbid} - {*today["line_id"], *route_ids(today)}
    if not (named or "pool" in tables or "alignments" in tables):
        return {}
    changes = {"model": "cost", "keep": (*rules.keep, *rules.forbid), "forbid": ()}
    problem = read_problem(tables, settings.model_copy(update={"lines": rules.model_copy(update=changes)}))
    return publish(
        tables, problem.pool, np.ones(len(problem.pool), np.int64), problem.network, settings
    ).tables


def main_mode(today: pd.DataFrame, settings: Settings) -> str:
    """New routes are of the mode that has the most trips today."""
    trips = today.groupby("mode")["trips_per_hour"].sum()
    return str(trips.idxmax()) if len(trips) else settings.default_mode
