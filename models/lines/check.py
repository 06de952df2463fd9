"""Confirms and scores a plan from its lines and journeys alone, without any of the searches' code."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import dijkstra

from transitplan.models.lines.journeys import Journeys
from transitplan.models.lines.network import Ints
from transitplan.models.lines.problem import Plan, Problem
from transitplan.schemas.errors import CheckFailedError

SLACK = 1e-4


class Score(NamedTuple):
    objective: float
    transferring: float | None


def check(problem: Problem, plan: Plan) -> Score:
    pool = problem.pool
    _check_rules(problem, plan.trips)
    if plan.journeys is None:
        _require(pool.places(plan.trips) >= problem.loads_to_cover - SLACK, "a link is overloaded")
        return Score(pool.cost(plan.trips), None)
    _check_passengers(problem, plan.journeys)
    _check_room(problem, plan.trips, plan.journeys)
    transferring = _follow_journeys(problem, plan.journeys)
    objective = problem.objective(plan.trips, transferring)
    _require(abs(objective - plan.objective) <= SLACK * max(objective, 1), "the objective is miscounted")
    return Score(objective, transferring)


def _check_rules(problem: Problem, trips: Ints) -> None:
    pool, rules, over = problem.pool, problem.rules, problem.pool.passes @ trips
    _require(np.isin(trips[trips != 0], problem.frequencies), "a frequency is not allowed")
    _require(trips[problem.kept] > 0, "a line that must be kept does not run")
    _require((problem.min_trips <= over) & (over <= problem.max_trips), "a link's trips are out of bounds")
    _require(pool.vehicles(trips) <= (rules.max_vehicles or np.inf), "the fleet is too small")
    _require(pool.cost(trips) <= (rules.max_cost or np.inf) + SLACK, "it costs too much")


def _check_passengers(problem: Problem, journeys: Journeys) -> None:
    demand, passengers = problem.demand.passengers, journeys.passengers
    _require(passengers > 0, "a journey has no passengers")
    _require(abs(np.bincount(journeys.pair, passengers, len(demand)) - demand) <= SLACK, "demand is lost")
    _require(not problem.whole or abs(passengers - passengers.round()) <= SLACK, "a passenger is split")


def _check_room(problem: Problem, trips: Ints, journeys: Journeys) -> None:
    """The last call of a run has no room, so nobody rides from one run into the next."""
    calls = problem.pool.calls
    load = np.zeros(len(calls.line))
    for journey, board, alight in zip(journeys.journey, journeys.board, journeys.alight, strict=True):
        load[board:alight] += journeys.passengers[journey]
    places = (problem.pool.capacity * trips)[calls.line] * (calls.link >= 0)
    _require(journeys.board < journeys.alight, "a ride goes backwards")
    _require(load <= places + SLACK, "a line is overloaded")


def _follow_journeys(problem: Problem, journeys: Journeys) -> float:
    """Each leads from its origin to its destination within the limits. The passengers who transfer."""
    calls, demand, count = problem.pool.calls, problem.demand, len(journeys.pair)
    on_foot = dijkstra(problem.network.graph(np.zeros(len(problem.network.km), bool)))
    at, minutes, rides = demand.origin[journeys.pair], np.zeros(count), np.zeros(count)
    for journey, board, alight in zip(journeys.journey, journeys.board, journeys.alight, strict=True):
        minutes[journey] += (
            on_foot[at[journey], calls.stop[board]] + calls.minutes[alight] - calls.minutes[board]
        )
        at[journey] = calls.arrival[alight]
        rides[journey] += 1
    minutes += on_foot[at, demand.destination[journeys.pair]]
    _require(minutes <= problem.longest_minutes[journeys.pair] + SLACK, "a journey is broken or too long")
    _require(rides <= problem.max_rides, "a journey has too many transfers")
    return float(journeys.passengers @ (rides > 1))


def _require(holds: object, otherwise: str) -> None:
    if not np.all(np.asarray(holds)):
        raise CheckFailedError(f"The line plan failed its check: {otherwise}.")
