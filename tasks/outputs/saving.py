"""Ending a run: write its folder, and say which of its cases failed."""

from collections.abc import Mapping, Sequence

from transitplan.schemas.errors import (
    CheckFailedError,
    IncompleteRunError,
    InputError,
    OutOfTimeError,
    RunInterruptedError,
    TransitplanError,
)
from transitplan.schemas.request import Case, Request
from transitplan.schemas.result import Status
from transitplan.schemas.score import Score
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.release import made_by, now
from transitplan.schemas.store.run_folder import ARTIFACTS, RunFolder
from transitplan.schemas.store.run_record import CaseRecord, Failure, RunRecord
from transitplan.schemas.store.stored_run import StoredRun
from transitplan.tasks.changes import changes_between
from transitplan.tasks.monitor import current_monitor
from transitplan.tasks.outputs.limits import warnings_of
from transitplan.tasks.outputs.readable_files import files_for
from transitplan.tasks.outputs.unchanged import last_run, stored_score
from transitplan.tasks.running.code import whole_code_hash
from transitplan.tasks.scoring import score

NOTHING_CHANGED = ("nothing changed",)


def save_run(request: Request, command: str, cases: Sequence[Case], inputs: str = "") -> RunRecord:
    """If no case has a plan, this raises an error and leaves the previous run in place."""
    monitor = current_monitor()
    if monitor.interrupt.is_set():
        if _has_news(request, command, cases):
            with monitor.holding_a_plan():
                _save(request, command, cases, "", interrupted=True)
            monitor.saved = f"The best plan so far is in {request.out}. The same command resumes."
        raise RunInterruptedError(monitor.saved or "")
    if len(errors := [case.error for case in cases if case.error]) == len(cases):
        raise min(errors, key=_exit_status)
    return _save(request, command, cases, inputs, interrupted=False)


def _save(
    request: Request, command: str, cases: Sequence[Case], inputs: str, *, interrupted: bool
) -> RunRecord:
    current_monitor().doing("saving")
    store = Store.at(request.out / ARTIFACTS)
    for case in cases if request.store else ():
        for artifact_id in case.chain.artifacts.values():
            store.take(case.chain.store, artifact_id)
    record = RunRecord(
        made_by=made_by(),
        created=now(),
        title=cases[0].settings.name or request.source,
        command=command,
        cases={case.name: _case_record(request, case, interrupted) for case in cases},
        interrupted=interrupted,
        code=whole_code_hash(),
        inputs=inputs,
    )
    return save_record(request, record)


def save_record(request: Request, record: RunRecord) -> RunRecord:
    """With what changed since the last run. If nothing did, its report stays as it is."""
    folder, store, last = RunFolder(request.out), Store.at(request.out / ARTIFACTS), last_run(request.out)
    is_same = last is not None and record.is_like(last)
    changes = NOTHING_CHANGED if is_same else _changes(folder, StoredRun(record, store))
    record = record.model_copy(update={"created": now(), "changes": changes})
    folder.save(record, files_for(StoredRun(record, store), kept_in=request.out if is_same else None))
    return record


def require_all_planned(request: Request, record: RunRecord) -> None:
    _require_none(request, {name: case.failure for name, case in record.cases.items() if case.failure})


def require_no_defect(request: Request, record: RunRecord) -> None:
    failures = {name: case.failure for name, case in record.cases.items() if case.failure}
    _require_none(request, {name: failure for name, failure in failures.items() if not failure.is_finding})


def _require_none(request: Request, failures: Mapping[str, Failure]) -> None:
    if failures:
        message = "\n".join(
            f"{name} {'has no plan' if failure.is_finding else 'failed'}: {failure.message}"
            for name, failure in failures.items()
        )
        first = min(failures.values(), key=lambda failure: failure.is_finding)
        raise IncompleteRunError(message, first.exit_status, request.out)


def _has_news(request: Request, command: str, cases: Sequence[Case]) -> bool:
    """Whether an interrupted run has found anything for which the folder's finished one should make way."""
    previous = RunFolder(request.out).last_finished(command)
    known = {
        found
        for case in (previous.cases.values() if previous else ())
        for found in (*case.artifacts.values(), *case.steps)
    }
    made = {found for case in cases for found in (*case.chain.artifacts.values(), *case.steps)}
    store = cases[0].chain.store
    return any(store.manifest(found).status != Status.SKIPPED for found in made - known)


def _case_record(request: Request, case: Case, interrupted: bool) -> CaseRecord:
    cut_short = interrupted and isinstance(case.error, RunInterruptedError | OutOfTimeError)
    scored = case.score or stored_score(request, case.chain, case.settings)
    if not scored and (cut_short or not case.error):
        # Without settings it takes the stages' own figures, and so keeps nobody waiting after Ctrl-C.
        scored = score(case.chain, None if interrupted else case.settings)
    return CaseRecord(
        settings=case.settings.model_dump(mode="json"),
        artifacts=case.chain.artifacts,
        steps=tuple(sorted(set(case.steps) - set(case.chain.artifacts.values()))),
        varied=case.varied,
        means=case.means,
        warnings=tuple(dict.fromkeys(warnings_of(case, scored or Score()))),
        score=scored or Score(),
        failure=None if cut_short else _failure(case),
    )


def _failure(case: Case) -> Failure | None:
    if not (error := case.error) or not case.failed_stage:
        return None
    message = (
        str(error) if isinstance(error, TransitplanError) else f"unexpected {type(error).__name__}: {error}"
    )
    if isinstance(error, CheckFailedError):
        message = f"a defect of transitplan, which says nothing about the case; please report it. {message}"
    return Failure(stage=case.failed_stage, message=message, exit_status=_exit_status(error))


def _exit_status(error: BaseException) -> int:
    return getattr(error, "exit_status", TransitplanError.exit_status)


def _changes(folder: RunFolder, run: StoredRun) -> tuple[str, ...]:
    previous = None if run.record.interrupted else folder.last_finished(run.record.command)
    if previous is None:
        return ()
    try:
        return changes_between(StoredRun(previous, run.store), run) or NOTHING_CHANGED
    except InputError:
        return ("the previous run is damaged, so it cannot be compared",)
