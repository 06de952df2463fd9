"""Today's lines as a rival to a new plan, which must never be the dearer of the two."""

from dataclasses import replace

import numpy as np

from transitplan.models.lines.cover.greedy import carries, first_cover
from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.plan import Plan
from transitplan.models.lines.pool.catalogue import Catalogue
from transitplan.models.lines.pool.covers import covers_of
from transitplan.models.lines.pool.lines import Pool
from transitplan.models.lines.problem import Problem
from transitplan.models.lines.routed.router import Router
from transitplan.models.solver.program import Floats
from transitplan.schemas.result import Tables


def with_cheaper_loads(tables: Tables, problem: Problem) -> Problem:
    """For `cost`: the loads of today's lines, if those look cheaper to cover than the shortest paths.

    In a real city the shortest paths use every side street, and each of those would need a line.
    """
    if not _may_keep_ways(tables, problem) or np.isinf(problem.paths.minutes).any():
        return problem
    loads = _todays_loads(tables, problem)
    if loads[~problem.servable].any():
        return problem

    def rank(rival: Problem) -> tuple[bool, float]:
        trips = first_cover(rival, rival.loads)
        return not carries(rival, trips, rival.loads), rival.pool.cost(trips)

    return min(problem, replace(problem, loads=loads, as_today=True), key=rank)


def unchanged_plan(tables: Tables, problem: Problem, to_beat: float) -> tuple[Problem, Plan] | None:
    """The given lines at their own trips, if those are whole and beat this objective. Still to be checked.

    The search cannot always find this plan: there the directions of a route make equally many trips.
    """
    if "lines" not in tables:
        return None
    own, exact = _only_given(tables, problem), _given_trips(tables, problem)
    trips = own.todays_trips
    if np.any(abs(exact - trips) > TOLERANCE) or own.objective(trips, 0) >= to_beat - TOLERANCE:
        return None
    if problem.rules.model != "cost":
        journeys, stranded = Router(own).journeys(trips)
        objective = own.objective(trips, float(journeys.passengers @ journeys.transfers))
        better = objective < to_beat - TOLERANCE and not stranded.any()
        return (own, Plan(trips, objective, journeys)) if better else None
    if _may_keep_ways(tables, problem) and not carries(own, trips, own.loads):
        own = replace(own, loads=_todays_loads(tables, problem), as_today=True)
    return own, Plan(trips, own.objective(trips, 0))


def _may_keep_ways(tables: Tables, problem: Problem) -> bool:
    """Not where new track was designed for the passengers, nor where their ways are fixed anyway."""
    fixed = problem.on_corridor or problem.given_loads is not None or len(tables.get("alignments", ()))
    return problem.rules.model == "cost" and bool(problem.todays_trips.any()) and not fixed


def _todays_loads(tables: Tables, problem: Problem) -> Floats:
    """Passengers take the fewest rides that have room. Those who find none take a shortest path."""
    own, (origin, destination, _) = _only_given(tables, problem), problem.demand
    paths = problem.finder.diverted(problem.paths, origin, destination, own.pool.places(own.todays_trips) > 0)
    minutes = np.where(np.isfinite(paths.minutes), paths.minutes, problem.paths.minutes)
    own = replace(own, paths=paths._replace(minutes=minutes)).with_rules(max_transfers=None)
    journeys, stranded = Router(own).journeys(own.todays_trips)
    return journeys.loads(own.pool.calls, len(problem.loads)) + stranded @ problem.paths.links


def _only_given(tables: Tables, problem: Problem) -> Problem:
    """Each row of the table `lines` is a candidate of its own."""
    network, settings = problem.network, problem.settings
    pool = Pool(Catalogue(tables, network, settings).given(), network, settings)
    trips: Ints = np.ceil(_given_trips(tables, problem) - TOLERANCE).astype(np.int64)
    return replace(
        problem, pool=pool, kept=trips > 0, todays_trips=trips, covers=covers_of(pool, network, {})
    )


def _given_trips(tables: Tables, problem: Problem) -> Floats:
    return tables["lines"]["trips_per_hour"].to_numpy() * problem.settings.period_minutes / 60
