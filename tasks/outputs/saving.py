"""Ending a run: score its cases and write its folder."""

from collections.abc import Sequence

from transitplan.schemas.errors import IncompleteRunError, InputError, RunInterruptedError, TransitplanError
from transitplan.schemas.request import Case, Request
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.release import made_by, now
from transitplan.schemas.store.run_folder import ARTIFACTS, RunFolder
from transitplan.schemas.store.run_record import CaseRecord, Failure, RunRecord
from transitplan.schemas.store.stored_run import StoredRun
from transitplan.tasks.changes import changes_between
from transitplan.tasks.monitor import current_monitor
from transitplan.tasks.outputs.readable_files import files_for
from transitplan.tasks.scoring import score


def save_run(request: Request, command: str, cases: Sequence[Case]) -> RunRecord:
    """If no case has a plan, this raises the first one's error and leaves the previous run in place."""
    monitor = current_monitor()
    interrupted = monitor.interrupt.is_set()
    errors = [case.error for case in cases if case.error]
    if len(errors) == len(cases) and not interrupted:
        raise errors[0]
    if interrupted and not any(m.interrupted for case in cases for m in case.chain.manifests().values()):
        raise RunInterruptedError  # Nothing to add to the store's finished stages.
    monitor.doing("saving")
    folder, store = RunFolder(request.out), Store.at(request.out / ARTIFACTS)
    for case in cases if request.store else ():
        for artifact_id in case.chain.artifacts.values():
            store.take(case.chain.store, artifact_id)
    record = RunRecord(
        made_by=made_by(),
        created=now(),
        title=cases[0].settings.name or request.source,
        command=command,
        cases={case.name: _case_record(case) for case in cases},
        interrupted=interrupted,
    )
    if not interrupted:
        record = record.model_copy(update={"changes": _changes(folder, StoredRun(record, store))})
    folder.save(record, files_for(StoredRun(record, store)))
    if interrupted:
        raise RunInterruptedError(f"The best plan so far is in {request.out}. The same command resumes.")
    return record


def require_all_planned(request: Request, record: RunRecord) -> None:
    if failures := {name: case.failure for name, case in record.cases.items() if case.failure}:
        message = "\n".join(f"{name} has no plan: {failure.message}" for name, failure in failures.items())
        raise IncompleteRunError(message, next(iter(failures.values())).exit_status, request.out)


def _case_record(case: Case) -> CaseRecord:
    failure = None
    if case.error and case.failed_stage:
        known = isinstance(case.error, TransitplanError)
        message = str(case.error) if known else f"unexpected {type(case.error).__name__}: {case.error}"
        failure = Failure(
            stage=case.failed_stage, message=message, exit_status=getattr(case.error, "exit_status", 1)
        )
    return CaseRecord(
        settings=case.settings.model_dump(mode="json"),
        artifacts=case.chain.artifacts,
        varied=case.varied,
        warnings=tuple(dict.fromkeys(case.chain.warnings)),
        score=score(case.chain),
        failure=failure,
    )


def _changes(folder: RunFolder, run: StoredRun) -> tuple[str, ...]:
    previous = folder.last_finished(run.record.command)
    if previous is None:
        return ()
    try:
        return changes_between(StoredRun(previous, run.store), run) or ("nothing changed",)
    except InputError:
        return ("the previous run is damaged, so it cannot be compared",)
