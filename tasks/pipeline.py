"""The Prefect tasks: one for each stage, and one at either end."""

from collections.abc import Callable
from typing import Any

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.states import State

from transitplan.schemas.request import Case, Request
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.store.run_record import RunRecord
from transitplan.tasks.inputs.cases import compare_cases, run_cases, sweep_cases
from transitplan.tasks.outputs.prefect_ui import show_in_prefect
from transitplan.tasks.outputs.saving import save_run
from transitplan.tasks.running.stage_run import Handover, Job, run_job
from transitplan.tasks.running.stages import STAGES


def is_passing_fault(_task: Any, _run: Any, state: State) -> bool:
    """A file that is busy or a connection that dropped may work next time. Bad data and defects will not."""
    return isinstance(state.data, OSError)


def _task(name: str, function: Callable[..., Any]) -> Task[..., Any]:
    # Results are reused through the store. Prefect's cache would miss changed code and deleted files.
    return Task(
        function,
        name=name,
        cache_policy=NO_CACHE,
        persist_result=False,
        retries=2,
        retry_delay_seconds=[1.0, 5.0],
        retry_condition_fn=is_passing_fault,
    )


def _run_stage(job: Job, label: str, searches_at_once: int) -> Handover:
    threads = max(1, job.settings.search.thread_count // searches_at_once)
    settings = override(job.settings, {"search.threads": threads}, label)
    return run_job(Job(job.stage, job.chain, settings, job.start), label)


def _report(request: Request, command: str, cases: list[Case]) -> RunRecord:
    record = save_run(request, command, cases)
    show_in_prefect(record, cases)
    return record


STAGE_TASKS = {name: _task(name, _run_stage) for name in STAGES}
run_inputs = _task("inputs", run_cases)
compare_inputs = _task("inputs", compare_cases)
sweep_inputs = _task("inputs", sweep_cases)
report = _task("report", _report)
