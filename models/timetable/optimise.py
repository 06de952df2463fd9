"""From a first timetable to a good one with a lower bound, by search and, where it is small, by proof."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from transitplan.models.solver import Termination
from transitplan.models.stop import Stop
from transitplan.models.timetable.annealer import Candidate
from transitplan.models.timetable.exact import Proof, TimetableProgram, possible_flows
from transitplan.models.timetable.landscape import FixedRoutes, FreeRoutes, Landscape, Rules
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.router import Router
from transitplan.models.timetable.search import Effort, search
from transitplan.models.timetable.tune import X
from transitplan.schemas.settings import Settings

TOLERANCE = 1e-9
# The exact programme is tried up to these sizes, for at most this share of the time.
EXACT_NODES = 120
EXACT_PAIRS = 150
EXACT_FLOWS = 4000
EXACT_SHARE = 0.4


@dataclass(frozen=True)
class Outcome:
    """Bounds are in time units. Only the one of the model's own objective is raised by the exact programme."""

    times: Array  # of the events
    fits_fleet: bool
    slack_bound: float
    travel_bound: float | None
    proof: Termination | None = None


def optimise(
    rules: Rules, start: Array, settings: Settings, stop: Stop, report: Callable[[float, float], None]
) -> Outcome:
    problem, nodes, model = rules.problem, rules.nodes, settings.timetable.model
    ideal_time, make_landscape = _landscapes(rules, model)
    routes_move = ideal_time is not None and model != "pesp"
    bound = ideal_time if ideal_time is not None and routes_move else 0.0

    def on_improvement(best: Candidate) -> bool:
        if not best.faults and (routes_move or ideal_time is None):
            report(best.cost, bound)
        return not best.faults and best.cost <= bound * (1 + TOLERANCE)

    small = nodes.count <= EXACT_NODES and not (
        routes_move and problem.demand and (model == "iterated" or len(problem.demand.origin) > EXACT_PAIRS)
    )
    searching = stop.within(stop.remaining * (1 - EXACT_SHARE)) if small else stop
    effort = Effort(
        settings.search.seed, settings.search.thread_count, settings.timetable.iterations, searching
    )
    proving_seconds = stop.remaining * EXACT_SHARE
    best = search(rules, make_landscape, start, effort, on_improvement)
    times, fits, termination = nodes.event_times(best.times), not best.faults, None
    if on_improvement(best):
        termination = Termination.OPTIMAL
    elif small and (
        proof := _prove(
            rules, best, bound if routes_move else None, settings, stop.within(proving_seconds, quiet=True)
        )
    ):
        termination, bound = proof.termination, max(bound, proof.bound or 0)
        is_better = termination == Termination.OPTIMAL and bound < best.cost * (1 - 1e-7)
        if proof.times is not None and (is_better or not fits):
            times, fits = proof.times, True
    return Outcome(
        times, fits, 0.0 if routes_move else bound, bound if routes_move else ideal_time, termination
    )


def _landscapes(rules: Rules, model: str) -> tuple[float | None, Callable[[], Landscape]]:
    """The travel time without any slack, if there is demand, and what gives each thread its landscape."""
    if rules.problem.demand is None:
        fixed = FixedRoutes(rules)
        return None, lambda: fixed
    router = Router(rules.problem, rules.problem.demand, rules.nodes)
    ideal_time, ideal = router.route(np.zeros(len(router.activities)))
    if model == "pesp":
        fixed = FixedRoutes(rules)
        return ideal_time, lambda: fixed
    return ideal_time, lambda: FreeRoutes(rules, router, ideal, X["most"] if model == "timepass" else 1)


def _prove(
    rules: Rules, best: Candidate, ideal_time: float | None, settings: Settings, stop: Stop
) -> Proof | None:
    problem = rules.problem
    program = TimetableProgram(problem, rules.fleet)
    if ideal_time is None or problem.demand is None:
        program.minimise_weighted_slack()
    else:
        flows = possible_flows(problem, problem.demand, np.inf if best.faults else best.cost - ideal_time)
        if len(flows) > EXACT_FLOWS:
            return None
        program.minimise_travel_time(flows, problem.demand)
    return program.solve(settings.search, stop, None if best.faults else rules.nodes.event_times(best.times))
