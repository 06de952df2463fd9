"""From a first timetable to a good one with a lower bound: by search and, where it is small, by proof."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from transitplan.models.solver import Termination
from transitplan.models.stop import Stop
from transitplan.models.timetable.annealer import Candidate
from transitplan.models.timetable.bound import slack_bound
from transitplan.models.timetable.exact import prove
from transitplan.models.timetable.landscape import FixedRoutes, FreeRoutes, Landscape
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.router import Router
from transitplan.models.timetable.rules import Rules
from transitplan.models.timetable.search import Effort, search
from transitplan.models.timetable.tune import X
from transitplan.schemas.settings import Settings

PROVEN_GAP = 1e-7
BOUND_SHARE = 0.02  # of the time
PROOF_SHARE = 0.4


@dataclass(frozen=True)
class Outcome:
    times: Array  # of the events
    fits_fleet: bool
    bound: float  # on the travel time or, without demand, on the weighted slack
    model_solved: bool  # proven best by the model's own objective, which for `pesp` is always weighted slack


@dataclass(frozen=True)
class Goal:
    """What the search minimises. `ideal_time` is the travel time without any slack, where there is demand."""

    make_landscape: Callable[[], Landscape]
    routes_move: bool
    bound: float
    ideal_time: float | None


def optimise(rules: Rules, start: Array, settings: Settings, stop: Stop, *, start_is_good: bool) -> Outcome:
    proof_seconds, per_minute = PROOF_SHARE * stop.remaining, rules.problem.units_per_minute
    goal = _goal(rules, settings, stop)
    is_stage_objective = goal.routes_move or goal.ideal_time is None

    def suffices(best: Candidate) -> bool:
        if is_stage_objective and not best.faults:
            stop.report(best.cost / per_minute, goal.bound / per_minute)
        return not best.faults and best.cost * (1 - PROVEN_GAP) <= goal.bound

    best = search(
        rules, goal.make_landscape, start, Effort(settings, stop), suffices, start_is_good=start_is_good
    )
    times, bound, solved = rules.nodes.event_times(best.times), goal.bound, suffices(best)
    if not (solved or best.faults or (goal.routes_move and settings.timetable.model == "iterated")):
        margin = best.cost - goal.bound if goal.routes_move else None
        proof = prove(rules, times, margin, settings.search, stop.within(proof_seconds, quiet=True))
        bound, solved = max(bound, proof.bound or 0), proof.termination == Termination.OPTIMAL
        if solved and proof.times is not None and bound < best.cost * (1 - PROVEN_GAP):
            times = proof.times
    return Outcome(times, not best.faults, bound if is_stage_objective else goal.ideal_time or 0, solved)


def _goal(rules: Rules, settings: Settings, stop: Stop) -> Goal:
    problem, model = rules.problem, settings.timetable.model
    if problem.demand is None:
        fixed = FixedRoutes(rules)
        return Goal(
            lambda: fixed, False, slack_bound(problem, stop.within(BOUND_SHARE * stop.remaining)), None
        )
    router = Router(problem, problem.demand, rules.nodes)
    ideal_time, ideal = router.route(np.zeros(len(router.activities)))
    if model == "pesp":
        fixed = FixedRoutes(rules)
        return Goal(lambda: fixed, False, 0.0, ideal_time)
    routes_a_pair = X["most"] if model == "timepass" else 1
    return Goal(lambda: FreeRoutes(rules, router, ideal, routes_a_pair), True, ideal_time, ideal_time)
