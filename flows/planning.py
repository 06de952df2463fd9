"""The flows. Each case is a branch that follows its strategy, and branches share the work they agree on."""

from functools import partial
from typing import Any

from prefect import flow
from prefect.task_runners import ThreadPoolTaskRunner

from transitplan.flows.day import whole_day
from transitplan.flows.strategies import strategy_of
from transitplan.schemas.request import Case, Request
from transitplan.tasks.inputs.cases import compare_cases, run_cases, sweep_cases
from transitplan.tasks.inputs.means import offer_needs, yardstick_of
from transitplan.tasks.inputs.warm_starts import with_warm_starts
from transitplan.tasks.outputs.limits import require_within_limits
from transitplan.tasks.outputs.saving import require_all_planned, require_no_defect
from transitplan.tasks.pipeline import plan_blocks, score_plan
from transitplan.tasks.wiring.branches import each_case
from transitplan.tasks.wiring.dispatcher import dispatching
from transitplan.tasks.wiring.ends import report, take_in

# One search at a time, so that each has all the threads for all of its time limit.
planning_flow = partial(flow, task_runner=ThreadPoolTaskRunner(max_workers=1), persist_result=False)


def plan(case: Case) -> None:
    strategy, settings = strategy_of(case), case.settings
    trips = whole_day(strategy, case.chain, settings) if settings.day.plan else strategy(case.chain, settings)
    blocks = plan_blocks(trips, settings)
    require_within_limits(score_plan(blocks, settings), settings)


@planning_flow
def run(request: Request, strategy: str | None = None) -> None:
    """One strategy through all stages."""
    with dispatching(request):
        cases = take_in(run_cases, request, strategy)
        report(request, "run", each_case(plan, cases, labelled=False))


@planning_flow
def compare(request: Request, strategies: list[str] | None = None) -> None:
    """Several strategies at equal means. It fails if any has no plan, after saving the others."""
    with dispatching(request):
        cases = take_in(compare_cases, request, strategies)
        if yardstick := yardstick_of(cases):
            (sequential,) = each_case(plan, [yardstick])
            cases = offer_needs(sequential, cases)
        record = report(request, "compare", each_case(plan, with_warm_starts(cases)))
    require_all_planned(request, record)


@planning_flow
def sweep(request: Request, vary: dict[str, list[Any]], strategy: str | None = None) -> None:
    """One case for each combination of values. A case without a plan is a finding, but a defect is not."""
    with dispatching(request):
        cases = take_in(sweep_cases, request, vary, strategy)
        record = report(request, "sweep", each_case(plan, with_warm_starts(cases)))
    require_no_defect(request, record)
