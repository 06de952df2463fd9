"""The three models, as what their search minimises."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.timetable.bounds.cycles import slack_bound
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.routing.candidates import Pool, room_for_routes
from transitplan.models.timetable.routing.router import Router
from transitplan.models.timetable.search.objective import FixedRoutes, FreeRoutes, Landscape

BOUND_SHARE = 0.015  # of the time


@dataclass(frozen=True)
class Goal:
    make_landscape: Callable[[], Landscape]  # for each thread
    bound: float  # on the landscape's cost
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
    pooled = room > 1
    router = Router(problem, demand, rules.nodes, pooled)
    ideal = router.ideal()
    if model == "pesp":
        return Goal(lambda: FixedRoutes(rules), 0.0, ideal.travel_time)

    def make_landscape() -> Landscape:
        return FreeRoutes(rules, router, Pool(ideal.routes, demand.passengers[pooled], room[pooled]), ideal)

    return Goal(make_landscape, ideal.travel_time, ideal.travel_time, routes_move=True)
