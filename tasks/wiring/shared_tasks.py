"""Prefect tasks whose runs the branches of a flow share."""

import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, cast

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.context import TaskRunContext
from prefect.futures import PrefectFuture
from prefect.states import State

from transitplan.schemas.errors import RunInterruptedError
from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.store.chain import Chain
from transitplan.tasks.monitor import hearing
from transitplan.tasks.outputs.unchanged import stored_score
from transitplan.tasks.running.job import Job
from transitplan.tasks.running.stage_run import is_stored, run_job
from transitplan.tasks.running.stages import STAGES
from transitplan.tasks.wiring.branches import current_branch
from transitplan.tasks.wiring.dispatcher import Dispatcher, current_dispatcher

P = ParamSpec("P")


def is_passing_fault(_task: Any, _run: Any, state: State) -> bool:
    """A file that is busy or a connection that dropped may work next time. Bad data and defects will not."""
    return isinstance(state.data, OSError)


TASK_OPTIONS: dict[str, Any] = {
    # Results are reused through the store. Prefect's cache would miss changed code and deleted files.
    "cache_policy": NO_CACHE,
    "persist_result": False,
    "retries": 2,
    "retry_delay_seconds": [1.0, 5.0],
    "retry_condition_fn": is_passing_fault,
}


def stage_task(stage: str) -> Callable[[Callable[P, Chain]], Task[P, Chain]]:
    def as_task(function: Callable[P, Chain]) -> Task[P, Chain]:
        return cast("Task[P, Chain]", StageTask(function, name=stage, **TASK_OPTIONS))

    return as_task


def score_task(function: Callable[[Chain, Settings], Score]) -> "ScoreTask":
    return ScoreTask(function, name="score", **TASK_OPTIONS)


def run_stage(stage: str, plan: Chain, settings: Settings, **more: Any) -> Chain:
    """What a stage's task does, wherever it runs."""
    if stage in plan.kept:
        return plan
    context = TaskRunContext.get()
    assert context
    with hearing(str(context.task_run.flow_run_id)):
        return run_job(Job(STAGES[stage], plan.before(stage), settings, **more), context.task_run.name)


class StageTask(Task[..., Chain]):
    """A call goes to the flow's task runner, unless another branch has asked for the same already."""

    def __call__(self, *args: Any, **kwargs: Any) -> Any:
        if not (dispatcher := current_dispatcher()):
            return super().__call__(*args, **kwargs)
        arguments = inspect.signature(self.fn).bind(*args, **kwargs).arguments
        (_, plan), (_, settings), *more = arguments.items()
        if self.name in plan.kept:
            return plan
        branch = current_branch()
        branch.stage = self.name
        job = Job(STAGES[self.name], plan.before(self.name), settings, **dict(more))
        done = self._share(dispatcher, job, arguments)
        branch.reached = job.chain.then(done.manifest(self.name), done.warnings[self.name])
        branch.steps.append(done.last)
        if done.manifest(self.name).interrupted:
            raise RunInterruptedError
        return branch.reached

    def _share(self, dispatcher: Dispatcher, job: Job, arguments: dict[str, Any]) -> Chain:
        submitted: list[tuple[str, bool]] = []

        def submit(at_once: int) -> PrefectFuture[Chain]:
            label = current_branch().label(self.name)
            submitted.append((label, is_stored(job)))
            threads = {"search.threads": max(1, job.settings.search.thread_count // at_once)}
            own = arguments | {"settings": override(job.settings, threads, label)}
            return dispatcher.submit(self, label, own, after=[source.last for source in job.sources])

        future = dispatcher.once((job.recipe, job.settings.expectations), submit)
        done = future.result()
        dispatcher.record(done.last, future.state)
        for label, reused in submitted:
            dispatcher.monitor.finished(label, done.manifest(self.name), reused=reused)
        return done


class ScoreTask(Task[[Chain, Settings], Score]):
    """Likewise; and a plan that the last run in the folder scored keeps that score."""

    def __call__(self, plan: Chain, settings: Settings) -> Score:  # type: ignore[override]
        dispatcher, branch = current_dispatcher(), current_branch()
        assert dispatcher
        branch.reached, branch.stage = plan, self.name
        branch.score = stored_score(dispatcher.request, plan, settings)
        if branch.score is None:
            label, arguments = branch.label(self.name), {"plan": plan, "settings": settings}
            dispatcher.monitor.doing(label)
            key = (*plan.artifacts.values(), settings.model_dump_json())
            future = dispatcher.once(key, lambda _: dispatcher.submit(self, label, arguments, [plan.last]))
            branch.score = future.result()
            dispatcher.record((plan.last, self.name), future.state)
        return branch.score
