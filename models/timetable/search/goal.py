"""The three models, as what their search minimises."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.bounds.cycles import slack_bound
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.routing.candidates import CandidateRoutes, room_for_routes
from transitplan.models.timetable.routing.router import Router
from transitplan.models.timetable.search.objective import FixedRoutes, FreeRoutes, Objective

BOUND_SHARE = 0.015  # of the time


@dataclass(frozen=True)
class Goal:
    make_objective: Callable[[], Objective]  # for each thread
    bound: float  # on the objective's cost
    ideal_time: float | None = None  # the travel time without any slack, where there is demand
    routes_move: bool = False


def choose_goal(rules: Rules, model: str, deadline: Deadline) -> Goal:
    problem, demand = rules.problem, rules.problem.demand
    if demand is None:
        return Goal(
            lambda: FixedRoutes(rules),
            slack_bound(problem, deadline.within(BOUND_SHARE * deadline.remaining)),
        )
    room = room_for_routes(demand.passengers) if model == "timepass" else np.ones(len(demand.passengers))
    has_candidates = room > 1
    router = Router(problem, demand, rules.nodes, has_candidates)
    ideal = router.ideal()
    if model == "pesp":
        return Goal(lambda: FixedRoutes(rules), 0.0, ideal.travel_time)

    def make_objective() -> Objective:
        return FreeRoutes(
            rules,
            router,
            CandidateRoutes(ideal.routes, demand.passengers[has_candidates], room[has_candidates]),
            ideal,
        )

    return Goal(make_objective, ideal.travel_time, ideal.travel_time, routes_move=True)
