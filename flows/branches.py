"""Moving all cases through a stage together, with one task for the cases that would do the same work."""

import threading
import time
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from prefect.futures import PrefectFuture
from prefect.utilities.annotations import opaque

from transitplan.schemas.request import Case, Request
from transitplan.schemas.store.chain import Chain
from transitplan.schemas.store.run_record import RunRecord
from transitplan.tasks.monitor import current_monitor
from transitplan.tasks.outputs.saving import save_run
from transitplan.tasks.pipeline import STAGE_TASKS, report
from transitplan.tasks.running.stage_run import Job
from transitplan.tasks.running.stages import STAGES

POLL_SECONDS = 0.05
# How long an interrupted search has to hand in its best plan.
GRACE_SECONDS = 1.4


class Branches:
    def __init__(self, request: Request, cases: Sequence[Case]) -> None:
        self._request, self._monitor = request, current_monitor()
        self._cases = {case.name: case for case in cases}
        self._last_task: dict[str, list[PrefectFuture[Any]]] = defaultdict(list)

    def through(self, stage: str) -> None:
        self._advance(stage, {case.name: None for case in self._cases.values()})

    def through_timetable(self, model: str, improving: Sequence[str] = ()) -> None:
        """A search starts from a simpler model's timetable for the same lines, so it is never worse."""
        cases = [case for case in self._cases.values() if case.settings.timetable.model == model]
        self._advance("timetable", {case.name: self._start_for(case, improving) for case in cases})

    def report(self, command: str) -> RunRecord:
        cases = list(self._cases.values())
        if self._monitor.interrupt.is_set():
            return save_run(self._request, command, cases)  # No time for a task.
        return report(self._request, command, opaque(cases))

    def _start_for(self, case: Case, models: Sequence[str]) -> Chain | None:
        for model in models:
            simpler = case.settings.timetable.model_copy(update={"model": model})
            for other in self._cases.values():
                artifacts = other.chain.artifacts
                same_events = artifacts.get("route") == case.chain.artifacts.get("route")
                if same_events and "timetable" in artifacts and other.settings.timetable == simpler:
                    return other.chain
        return None

    def _advance(self, stage: str, starts: dict[str, Chain | None]) -> None:
        if self._monitor.interrupt.is_set():
            return
        alike: dict[object, dict[str, Job]] = defaultdict(dict)
        for name, start in starts.items():
            if (case := self._cases[name]).awaits(stage):
                job = Job(STAGES[stage], case.chain, case.settings, start)
                alike[job.recipe, case.settings.expectations][name] = job
        at_once = min(len(alike), self._request.searches_at_once)
        submitted = [(list(jobs), *self._submit(stage, jobs, at_once)) for jobs in alike.values()]
        for names, label, future in submitted:
            if not self._finishes(future):
                return
            self._record(stage, names, label, future)
            if self._monitor.interrupt.is_set():
                return

    def _submit(self, stage: str, jobs: dict[str, Job], at_once: int) -> tuple[str, PrefectFuture[Any]]:
        first, *others = jobs
        shared_by_all = len(jobs) == len(self._cases)
        label = stage if shared_by_all else f"{stage} [{first}{f' +{len(others)}' if others else ''}]"
        # Prefect reads braces in a run's name as a template.
        task = STAGE_TASKS[stage].with_options(task_run_name=label.replace("{", "(").replace("}", ")"))
        upstream = self._last_task[first]
        return label, task.submit(jobs[first], label, at_once, wait_for=upstream)

    def _finishes(self, future: PrefectFuture[Any]) -> bool:
        done, deadline = threading.Event(), None
        future.add_done_callback(lambda _: done.set())
        while not done.wait(POLL_SECONDS):
            if self._monitor.interrupt.is_set():
                deadline = deadline or time.monotonic() + GRACE_SECONDS
                if time.monotonic() > deadline:
                    return False
        return True

    def _record(self, stage: str, names: list[str], label: str, future: PrefectFuture[Any]) -> None:
        try:
            handover = future.result()
        except Exception as error:
            for name in () if self._monitor.interrupt.is_set() else names:
                self._cases[name] = replace(self._cases[name], failed_stage=stage, error=error)
            return
        self._monitor.finished(label, handover.manifest, reused=handover.reused)
        for name in names:
            case = self._cases[name]
            self._cases[name] = replace(case, chain=case.chain.then(handover.manifest, handover.warnings))
            self._last_task[name] = [future]
