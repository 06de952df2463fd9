"""From a first timetable to a good one with a lower bound: by search and, where it is small, by proof."""

from dataclasses import dataclass

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.solver import Termination
from transitplan.models.timetable.bounds.proof import prove
from transitplan.models.timetable.forest.search import ForestSearch
from transitplan.models.timetable.graph.blocks import Blocks
from transitplan.models.timetable.graph.limits import Rules
from transitplan.models.timetable.problem import Array
from transitplan.models.timetable.search.annealer import Annealer
from transitplan.models.timetable.search.effort import Effort
from transitplan.models.timetable.search.evolution import search
from transitplan.models.timetable.search.goal import choose_goal
from transitplan.models.timetable.search.objective import FixedRoutes
from transitplan.models.timetable.search.offspring import TrialMaker
from transitplan.models.timetable.search.population import STYLES
from transitplan.models.timetable.search.trial import Candidate
from transitplan.schemas.settings import Settings

PROVEN_GAP = 1e-7
SKETCH_SHARE = 0.15  # of the time
PROOF_SHARE = 0.4


@dataclass(frozen=True)
class Outcome:
    times: Array  # of the events
    fits_fleet: bool
    bound: float  # on the travel time or, without demand, on the weighted slack
    model_solved: bool  # proven best by the model's own objective, which for `pesp` is always weighted slack


def sketch(rules: Rules, times: Array, settings: Settings, deadline: Deadline) -> Array:
    """One short anneal on fixed routes: the answer where a network is too large to be scored twice."""
    objective, random = FixedRoutes(rules), np.random.default_rng(settings.search.seed)
    annealer, blocks = Annealer(rules, objective, random), Blocks(objective.priced_graph(times).graph)
    first, trial = annealer.judge(times), TrialMaker(blocks, 0, random).founder(times, STYLES[0])
    brief = deadline.within(SKETCH_SHARE * deadline.remaining)
    found = annealer.anneal(trial._replace(moves=trial.moves // 3), brief)
    return found.times if found and found.rank < first.rank else times


def optimise(
    rules: Rules, start: Array, settings: Settings, deadline: Deadline, *, refine_start: bool
) -> Outcome:
    proof_seconds, per_minute = PROOF_SHARE * deadline.remaining, rules.problem.units_per_minute
    goal = choose_goal(rules, settings.timetable.model, deadline)
    is_stage_objective = goal.routes_move or goal.ideal_time is None

    if deadline():
        return Outcome(rules.nodes.event_times(start), False, goal.ideal_time or goal.bound, False)

    def suffices(best: Candidate) -> bool:
        if is_stage_objective and not best.faults:
            deadline.report(best.cost / per_minute, goal.bound / per_minute)
        return not best.faults and best.cost * (1 - PROVEN_GAP) <= goal.bound

    effort = Effort(settings, deadline)
    if not goal.routes_move and ForestSearch.suits(rules):
        best = ForestSearch(rules, start, effort).run(suffices)
    else:
        best = search(rules, goal.make_objective, start, effort, suffices, refine_start=refine_start)
    times, bound, solved = rules.nodes.event_times(best.times), goal.bound, suffices(best)
    if not (solved or best.faults or (goal.routes_move and settings.timetable.model == "iterated")):
        margin = best.cost - goal.bound if goal.routes_move else None
        proof = prove(rules, times, margin, settings.search, deadline.within(proof_seconds, quiet=True))
        bound, solved = max(bound, proof.bound or 0), proof.termination == Termination.OPTIMAL
        if solved and proof.times is not None and bound < best.cost * (1 - PROVEN_GAP):
            times = proof.times
    return Outcome(times, not best.faults, bound if is_stage_objective else goal.ideal_time or 0, solved)
