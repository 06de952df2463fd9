"""Respond to the costs, mix the response in, and repeat until nobody gains by changing strategy."""

import math
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass

import numpy as np

from transitplan.models.assign.costs import Crowding, uncrowded_costs
from transitplan.models.assign.equilibrium.mixture import Mixture
from transitplan.models.assign.flows import Flows, loads_of
from transitplan.models.assign.problem import Flags, Floats, Problem
from transitplan.models.assign.strategies.response import Responder, Response
from transitplan.models.common.deadline import Deadline
from transitplan.schemas.errors import OutOfTimeError

DEFAULT_GAP = 1e-4
EXACT_GAP = 1e-10
# A small network goes beyond the default gap for this many iterations or scanned calls: a blink.
FREE_ITERATIONS = 100
FREE_CALLS = 2_000_000
MOST_RESPONSES = 60
RESPONSE_BYTES = 300e6
BALANCE_TOLERANCE = 0.05  # as a share of what better strategies would save


@dataclass(frozen=True)
class Assignment:
    flows: Flows
    total_cost: float
    least_costs: Floats  # by pair, at the costs that these flows cause; NaN if time ran out before
    gap: float  # infinite if time ran out before


@dataclass(frozen=True)
class Equilibrium:
    best: Assignment
    reachable: Flags  # by pair
    history: list[tuple[float, float]]  # seconds and gap at each iteration


def target_gap(problem: Problem) -> float:
    return problem.settings.target_gap or DEFAULT_GAP


def find_equilibrium(problem: Problem, pool: Executor, deadline: Deadline) -> Equilibrium:
    started = time.monotonic()
    responder = Responder(problem, pool)
    if (first := responder.respond(uncrowded_costs(problem), deadline)) is None:
        raise OutOfTimeError("Time ran out before every passenger was assigned once. Raise --time-limit.")
    best, history = None, []
    for assignment in _assignments(problem, responder, first, deadline):
        if best is None or assignment.gap < best.gap:
            best = assignment
        if math.isfinite(assignment.gap):
            history.append((time.monotonic() - started, assignment.gap))
            deadline.report(best.total_cost, best.total_cost * (1 - best.gap))
        if _is_done(problem, best.gap, len(history)):
            break
    assert best is not None
    return Equilibrium(best, np.isfinite(first.least_costs), history)


def _assignments(
    problem: Problem, responder: Responder, first: Response, deadline: Deadline
) -> Iterator[Assignment]:
    uncrowded = uncrowded_costs(problem)
    if not problem.settings.crowding:
        yield _priced(problem, first.flows, uncrowded.total(first.flows), first)
        return
    crowding = Crowding(problem)
    mixture = Mixture(first.flows, _room(problem, first.flows), uncrowded, crowding)
    while True:
        flows = mixture.flows()
        costs = uncrowded.plus(crowding.costs(loads_of(flows)))
        response = responder.respond(costs, deadline)
        yield (assignment := _priced(problem, flows, costs.total(flows), response))
        if response is None:
            return
        mixture.add(response.flows, BALANCE_TOLERANCE * assignment.gap * assignment.total_cost, deadline)


def _priced(problem: Problem, flows: Flows, total_cost: float, response: Response | None) -> Assignment:
    if response is None:
        return Assignment(flows, total_cost, np.full(len(problem.pairs), np.nan), math.inf)
    least = response.least_costs
    saving = total_cost - (problem.demand.passengers * least)[np.isfinite(least)].sum()
    return Assignment(flows, total_cost, least, float(saving / total_cost) if saving > 0 else 0.0)


def _room(problem: Problem, flows: Flows) -> int:
    if problem.settings.method == "frank_wolfe":
        return 2
    return int(np.clip(RESPONSE_BYTES / sum(field.nbytes for field in flows), 5, MOST_RESPONSES))


def _is_done(problem: Problem, gap: float, iterations: int) -> bool:
    scanned = iterations * len(problem.calls) * len(problem.demand.destinations)
    is_free = problem.settings.target_gap is None and iterations < FREE_ITERATIONS and scanned < FREE_CALLS
    wanted = EXACT_GAP if is_free else target_gap(problem)
    return gap <= wanted or iterations == problem.settings.max_iterations
