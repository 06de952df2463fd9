"""The `lines` stage: from tables to a checked plan."""

from transitplan.models.lines.check import check
from transitplan.models.lines.given import hand_on, service_figures
from transitplan.models.lines.output import line_tables, load_table, planned_loads
from transitplan.models.lines.problem import Outcome, Plan, Problem, read_problem
from transitplan.models.lines.search import search, weighted
from transitplan.models.lines.shortfall import require_capacity
from transitplan.models.stop import Stop
from transitplan.schemas.errors import OutOfTimeError
from transitplan.schemas.network import line_patterns
from transitplan.schemas.result import Result, Status, Tables, relative_gap
from transitplan.schemas.settings import Settings

SEARCH_SHARE = 0.97


def solve(tables: Tables, settings: Settings, stop: Stop) -> Result:
    if "lines" in tables and not settings.lines.replan:
        return hand_on(tables, settings)
    problem = read_problem(tables, settings)
    require_capacity(problem, stop)
    problem = weighted(problem)
    outcome = search(problem, stop.within(stop.remaining * SEARCH_SHARE))
    if outcome.plan is None:
        raise OutOfTimeError("No line plan was found in time. Raise --time-limit.")
    return _result(tables, problem, outcome.plan, outcome)


def _result(tables: Tables, problem: Problem, plan: Plan, outcome: Outcome) -> Result:
    score, network, pool = check(problem, plan), problem.network, problem.pool
    written = dict(line_tables(pool, plan.trips, network, problem.settings))
    written |= line_patterns({**tables, **written}, problem.settings)
    written["planned_loads"] = load_table(network, planned_loads(problem, plan), pool.places(plan.trips))
    figures = service_figures(pool, plan.trips.astype(float)) | {"pool_lines": len(pool)}
    if score.transferring is not None:
        figures |= {"transferring_passengers": score.transferring, "cost_weight": problem.cost_weight}
    bound = score.objective if outcome.settled else outcome.bound
    status = Status.OPTIMAL if outcome.settled else Status.FEASIBLE
    return Result(status, written, score.objective, bound, relative_gap(score.objective, bound), figures)
