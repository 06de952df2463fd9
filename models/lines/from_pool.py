"""The models `cost`, `direct` and `transfers`: lines from a pool that carry everybody."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.check import SLACK, checked_bound, require_sound, rule_faults
from transitplan.models.lines.diagnosis.explain import no_plan
from transitplan.models.lines.diagnosis.shortfall import require_capacity
from transitplan.models.lines.measures import Measures
from transitplan.models.lines.output import load_table, planned_loads, publish, ride_table
from transitplan.models.lines.passengers.check import journey_faults, load_faults, transferring
from transitplan.models.lines.plan import Outcome, Plan
from transitplan.models.lines.problem import Problem, read_problem
from transitplan.models.lines.routed.today import unchanged_plan, with_cheaper_loads
from transitplan.models.lines.search import search, weighted
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings

# The rest is for the check or, under a cap, for finding out what cap would do.
SEARCH_SHARE, SEARCH_SHARE_UNDER_A_CAP = 0.97, 0.85
# The check takes about this share of the time that it took to read the problem.
CHECK_SHARE = 0.3
READING_SHARE = 0.3  # after which no more lines are generated than the links need
AS_TODAY = "No plan that was found beats today's lines, so they stay as they are."


class Checked(NamedTuple):
    """A plan as it would be published, with what the check found."""

    result: Result
    faults: list[str]


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    seconds = deadline.remaining
    problem = read_problem(tables, settings, deadline.within(seconds * READING_SHARE))
    problem = with_cheaper_loads(tables, problem)
    for_check = CHECK_SHARE * (seconds - deadline.remaining) if seconds < np.inf else 0
    require_capacity(problem, deadline)
    problem = weighted(problem)
    share = SEARCH_SHARE_UNDER_A_CAP if min(problem.caps) < np.inf else SEARCH_SHARE
    outcome = search(problem, deadline.within(deadline.remaining * share - for_check))
    to_beat = outcome.plan.objective if outcome.plan else np.inf
    if result := _as_today(tables, problem, to_beat):
        # The pool has round trips with vehicles of their own, so the bound need not hold for today's lines.
        bound = outcome.bound and min(outcome.bound, result.objective or 0)
    elif outcome.plan:
        result, faults = checked(tables, problem, outcome.plan)
        require_sound(faults)
        bound = checked_bound(result.objective or 0, outcome.bound)
    else:
        raise no_plan(problem, deadline, proven=outcome.settled)
    return _concluded(result, bound, tables, problem, deadline)


def checked(tables: Tables, problem: Problem, plan: Plan) -> Checked:
    network, settings, journeys = problem.network, problem.settings, plan.journeys
    published = publish(tables, problem.pool, plan.trips, network, settings)
    measures = Measures({**tables, **published.tables}, settings, network, published.way_out or None)
    faults, figures = rule_faults(tables, measures, measures.vehicles), measures.figures
    if journeys is None:
        faults += load_faults(problem, measures)
    else:
        rides = ride_table(problem.pool, published.names, journeys)
        faults += journey_faults(problem, measures, journeys.pair, journeys.passengers, rides)
        figures["transferring_passengers"] = transferring(journeys.passengers, rides)
    weight = problem.cost_weight
    objective = weight * measures.cost + (1 - weight) * figures.get("transferring_passengers", 0)
    if abs(objective - plan.objective) > SLACK * max(objective, 1):
        faults.append("the objective is miscounted")
    loads = load_table(network, planned_loads(problem, plan), measures.on_links("places"))
    written = {**published.tables, **measures.patterns, "planned_loads": loads}
    return Checked(Result(Status.FEASIBLE, written, objective, figures=figures), faults)


def _as_today(tables: Tables, problem: Problem, to_beat: float) -> Result | None:
    """The given lines as they are, if they keep every rule and are better."""
    if found := unchanged_plan(tables, problem, to_beat):
        result, faults = checked(tables, *found)
        return None if faults else replace(result, notes=(AS_TODAY,))
    return None


def _concluded(
    result: Result, bound: float | None, tables: Tables, problem: Problem, deadline: Deadline
) -> Result:
    objective = result.objective or 0
    proven = Outcome(Plan(problem.least_trips, objective), bound).settled
    bound = objective if proven else bound
    deadline.report(objective, bound)
    figures = {**result.figures, "pool_lines": len(problem.pool)}
    if problem.rules.model == "transfers":
        figures["cost_weight"] = problem.cost_weight
    status, notes = Status.OPTIMAL if proven else Status.FEASIBLE, (*result.notes, *_notes(tables, problem))
    return Result(status, result.tables, objective, bound, relative_gap(objective, bound), figures, notes)


def _notes(tables: Tables, problem: Problem) -> Iterator[str]:
    if problem.as_today:
        yield "Passengers keep the ways that today's lines give them: shortest paths cost more to serve."
    if any(line.numbered for line in problem.pool.lines):
        yield f"The bound holds for the generated pool of {len(problem.pool):,} lines, not for every line."
    if "pool" in tables and problem.rules.extend_pool and problem.rules.model != "cost":
        yield "Generated lines join the scenario's pool at its average costs (lines.extend_pool)."
    if problem.given_loads is not None:
        yield "Each link runs between the fewest and the most trips that the scenario's loads give."
    elif "given_loads" in tables:
        yield "The scenario's loads are not used, because demand.scale changes the demand."
