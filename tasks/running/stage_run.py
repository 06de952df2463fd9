"""Running one stage: read artifacts, call its model, validate, publish. Needs no server."""

import time
from typing import Any

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.ledger import check_all_carried, count_passengers
from transitplan.schemas.errors import CheckFailedError, InputError, RunInterruptedError
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.stages import SCENARIO
from transitplan.schemas.store.chain import Chain
from transitplan.schemas.store.manifest import Manifest, Validation
from transitplan.schemas.store.release import made_by, now
from transitplan.schemas.validation.validate import hold_to_expectations, validate
from transitplan.tasks.monitor import current_monitor
from transitplan.tasks.running.job import Job

MOST_PROGRESS_POINTS = 200


def run_job(job: Job, label: str, seconds: float | None = None) -> Chain:
    """The job's chain with the stored result if there is a whole one, else with a new one.

    `seconds` shortens the time limit.
    """
    seconds = seconds or job.settings.search.time_limit_seconds
    manifest = job.chain.store.find(job.recipe) or _renamed(job) or _solve(job, label, seconds)
    chain, rules = job.chain.then(manifest), job.settings.expectations
    if manifest.interrupted or not rules:
        return chain
    ruled = chain.tables({rule.table for rule in rules} & set(manifest.tables))
    return chain.then(manifest, hold_to_expectations(ruled, rules, {}))


def is_stored(job: Job) -> bool:
    """Whether the job needs no search."""
    return job.chain.store.find(job.search_recipe) is not None


def _renamed(job: Job) -> Manifest | None:
    """The result of the same search for stops that had other names, stored again with the present ones."""
    store = job.chain.store
    if not (stored := store.find(job.search_recipe)):
        return None
    tables = store.tables(stored.id)
    if "stops" in tables:
        names = job.tables["stops"].set_index("stop_id")["name"]
        tables["stops"]["name"] = tables["stops"]["stop_id"].map(names)
        _validate(job, {"stops": tables["stops"]})
    return store.publish(stored.model_copy(update={"id": job.recipe, "inputs": job.inputs}), tables)


def _solve(job: Job, label: str, seconds: float) -> Manifest:
    monitor = current_monitor()
    monitor.doing(f"{label}: preparing (slow the first time)")
    if not monitor.interrupt.is_set():
        job.stage.warm_up(job.given, job.settings)
    if monitor.interrupt.is_set():
        raise RunInterruptedError
    monitor.doing(label, seconds)
    progress: list[tuple[float, float, float | None]] = []
    started = time.monotonic()

    def improved(objective: float, bound: float | None) -> None:
        monitor.improved(objective, bound)
        if not progress or progress[-1][1:] != (objective, bound):
            progress.append((round(time.monotonic() - started, 3), objective, bound))

    with monitor.holding_a_plan():
        result = job.solve(seconds, Deadline(interrupt=monitor.interrupt, progress=improved))
        facts = {
            "seconds": time.monotonic() - started,
            "start_seconds": job.start_seconds,
            "interrupted": monitor.interrupt.is_set(),
            "progress": progress[: -1 : len(progress) // MOST_PROGRESS_POINTS + 1] + progress[-1:],
        }
        monitor.doing(f"{label}: checking")
        return publish(job, job.recipe, result, _validate(job, result.tables), **facts)


def _validate(job: Job, tables: Tables) -> Validation:
    try:
        return validate(tables, job.tables, {})
    except InputError as error:
        faults = "\n".join(map(str, error.faults[:5]))
        raise CheckFailedError(f"{job.stage.name} made tables that are not valid:\n{faults}") from error


def publish(job: Job, recipe: str, result: Result, validation: Validation, **facts: Any) -> Manifest:
    """Account for the passengers and store the result."""
    tables, ledger = {**job.tables, **result.tables}, None
    scenario = Chain(job.chain.store_place, {SCENARIO: job.chain.artifacts[SCENARIO]})
    if given := scenario.tables({"demand"}):
        check_all_carried(result.tables, tables, job.settings)
        ledger = count_passengers(tables, given["demand"], job.settings)
    draft = Manifest(
        id=recipe,
        stage=job.stage.name,
        created=now(),
        made_by=made_by(),
        inputs=job.inputs,
        settings=job.stage.resolved_settings(job.settings),
        seed=job.settings.search.seed,
        status=result.status,
        objective=result.objective,
        bound=result.bound,
        gap=result.gap,
        figures=dict(result.figures),
        notes=result.notes,
        validation=validation,
        passengers=ledger,
        **facts,
    )
    return job.chain.store.publish(draft, result.tables)
