"""The flows. Each is the same pipeline over other cases."""

from functools import partial
from typing import Any

from prefect import flow
from prefect.task_runners import ThreadPoolTaskRunner

from transitplan.flows.branches import Branches
from transitplan.schemas.request import Case, Request
from transitplan.schemas.store.run_record import RunRecord
from transitplan.tasks.outputs.saving import require_all_planned
from transitplan.tasks.pipeline import compare_inputs, run_inputs, sweep_inputs

# One search at a time, so that each has all the threads for all of its time limit.
planning_flow = partial(flow, task_runner=ThreadPoolTaskRunner(max_workers=1), persist_result=False)


def pipeline(request: Request, command: str, cases: list[Case]) -> RunRecord:
    branches = Branches(request, cases)
    branches.through("design")
    branches.through("lines")
    branches.through("route")
    branches.through_timetable("pesp")
    branches.through_timetable("iterated", improving=("pesp",))
    branches.through_timetable("timepass", improving=("iterated", "pesp"))
    branches.through("short-turn")
    branches.through("assign")
    return branches.report(command)


@planning_flow
def run(request: Request, strategy: str | None = None) -> None:
    """One strategy through all stages."""
    pipeline(request, "run", run_inputs(request, strategy))


@planning_flow
def compare(request: Request, strategies: list[str] | None = None) -> None:
    """Several strategies side by side. It fails if any has no plan, after saving the others."""
    record = pipeline(request, "compare", compare_inputs(request, strategies))
    require_all_planned(request, record)


@planning_flow
def sweep(request: Request, vary: dict[str, list[Any]], strategy: str | None = None) -> None:
    """One case for each combination of values. A case without a plan is a finding, not a failure."""
    pipeline(request, "sweep", sweep_inputs(request, vary, strategy))
