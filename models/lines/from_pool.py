"""The models `cost`, `direct` and `transfers`: lines from a pool that carry everybody."""

from collections.abc import Iterator

import numpy as np

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines.check import check
from transitplan.models.lines.diagnosis.explain import no_plan
from transitplan.models.lines.diagnosis.shortfall import require_capacity
from transitplan.models.lines.given import service_figures
from transitplan.models.lines.output import line_tables, load_table, planned_loads
from transitplan.models.lines.problem import Outcome, Plan, Problem, read_problem
from transitplan.models.lines.search import search, weighted
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import line_patterns

# The rest is for the check or, under a cap, for finding out what cap would do.
SEARCH_SHARE, SEARCH_SHARE_UNDER_A_CAP = 0.97, 0.85


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    problem = read_problem(tables, settings)
    require_capacity(problem, deadline)
    problem = weighted(problem)
    capped = problem.rules.max_vehicles or problem.rules.max_cost
    outcome = search(
        problem, deadline.within(deadline.remaining * (SEARCH_SHARE_UNDER_A_CAP if capped else SEARCH_SHARE))
    )
    if outcome.plan is None:
        raise no_plan(problem, deadline, proven=outcome.settled)
    result = _result(tables, problem, outcome.plan, outcome)
    deadline.report(outcome.plan.objective, result.bound)
    return result


def _result(tables: Tables, problem: Problem, plan: Plan, outcome: Outcome) -> Result:
    score, network, pool = check(problem, plan), problem.network, problem.pool
    written = dict(line_tables(pool, plan.trips, network, problem.settings))
    written |= line_patterns({**tables, **written}, problem.settings)
    written["planned_loads"] = load_table(network, planned_loads(problem, plan), pool.places(plan.trips))
    figures = service_figures(pool, plan.trips.astype(np.float64)) | {"pool_lines": len(pool)}
    if score.transferring is not None:
        figures["transferring_passengers"] = score.transferring
    if problem.rules.model == "transfers":
        figures["cost_weight"] = problem.cost_weight
    bound = score.objective if outcome.settled else outcome.bound
    status = Status.OPTIMAL if outcome.settled else Status.FEASIBLE
    gap, notes = relative_gap(score.objective, bound), tuple(_notes(tables, problem))
    return Result(status, written, score.objective, bound, gap, figures, notes)


def _notes(tables: Tables, problem: Problem) -> Iterator[str]:
    if any(line.numbered for line in problem.pool.lines):
        yield f"The bound holds for the generated pool of {len(problem.pool):,} lines, not for every line."
    if "pool" in tables and problem.rules.extend_pool and problem.rules.model != "cost":
        yield "Generated lines join the scenario's pool at its average costs (lines.extend_pool)."
    if problem.given_loads is not None:
        yield "Each link runs between the fewest and the most trips that the scenario's loads give."
    elif "given_loads" in tables:
        yield "The scenario's loads are not used, because demand.scale changes the demand."
