"""Lines that the scenario gives: handed on as they are, or weighed against a new plan."""

from dataclasses import replace

import numpy as np

from transitplan.models.lines.measures import Measures, cost
from transitplan.models.lines.network import TOLERANCE, read_network
from transitplan.models.lines.output import load_table
from transitplan.models.lines.passengers.demand import read_demand
from transitplan.models.lines.passengers.paths import PathFinder
from transitplan.models.lines.passengers.walks import read_walks
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.covers import covers_of
from transitplan.models.lines.pool.lines import Pool
from transitplan.models.lines.problem import Plan, Problem
from transitplan.models.lines.routed.router import Router
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings

__all__ = ["cost", "hand_on", "unchanged_plan"]


def hand_on(tables: Tables, settings: Settings) -> Result:
    network, rows = read_network(tables, settings), tables["lines"]
    measures, finder = (
        Measures(tables, settings, network),
        PathFinder(network, read_walks(tables, network, settings)),
    )
    places, (demand, paths) = measures.on_links("places"), read_demand(tables, finder, settings)
    loads = demand.passengers @ finder.diverted(paths, demand.origin, demand.destination, places > 0).links
    notes = ["The scenario gives the lines. Set lines.replan to plan new ones."]
    if overloaded := np.count_nonzero(loads > places + TOLERANCE):
        notes.append(
            f"With everybody on a shortest path, {overloaded} of {np.count_nonzero(places)} links "
            "would carry more passengers than they have places."
        )
    lines = rows.fillna({"capacity": settings.vehicle.capacity, "mode": settings.default_mode})
    given = {"lines": lines, "line_stops": tables["line_stops"]}
    written = given | measures.patterns | {"planned_loads": load_table(network, loads, places)}
    return Result(Status.SKIPPED, written, figures=measures.figures, notes=tuple(notes))


def unchanged_plan(tables: Tables, problem: Problem, to_beat: float) -> tuple[Problem, Plan] | None:
    """The given lines as a problem's only ones, at their own whole trips, if that beats this objective.

    The search cannot always find it: there the directions of a route make equally many trips.
    """
    if "lines" not in tables:
        return None
    network, settings = problem.network, problem.settings
    exact = tables["lines"]["trips_per_hour"].to_numpy() * settings.period_minutes / 60
    trips = exact.round().astype(np.int64)
    if np.any(abs(exact - trips) > TOLERANCE):
        return None
    pool = Pool(Catalogue(tables, network, settings).given(), network, settings)
    own = replace(
        problem.without_caps(),
        pool=pool,
        kept=trips > 0,
        todays_trips=trips,
        covers=covers_of(pool, network, {}),
    )
    plan = Plan(trips, own.objective(trips, 0))
    if plan.objective < to_beat - TOLERANCE and problem.rules.model != "cost":
        routed = Router(own).plan(trips)
        if routed is None or routed.journeys is None:
            return None
        changing = routed.journeys.passengers @ routed.journeys.transfers
        plan = Plan(trips, own.objective(trips, changing), routed.journeys)
    return (replace(own, settings=settings), plan) if plan.objective < to_beat - TOLERANCE else None
