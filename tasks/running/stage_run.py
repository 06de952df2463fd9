"""Running one stage: read artifacts, call its model, validate, publish. Needs no server."""

import time
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from transitplan.models.common.deadline import Deadline
from transitplan.models.common.ledger import check_all_carried, count_passengers
from transitplan.schemas.errors import CheckFailedError, InputError, RunInterruptedError
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.chain import SCENARIO, Chain
from transitplan.schemas.store.hashing import hash_json
from transitplan.schemas.store.manifest import Manifest, Validation
from transitplan.schemas.store.release import made_by, now
from transitplan.schemas.validation.validate import hold_to_expectations, validate
from transitplan.tasks.monitor import current_monitor
from transitplan.tasks.running.stages import Stage, code_hash

MOST_PROGRESS_POINTS = 200


@dataclass(frozen=True)
class Handover:
    """The reference that a stage hands on."""

    manifest: Manifest
    warnings: tuple[str, ...]
    reused: bool


class Job:
    """One stage's work on one chain. Not a dataclass, which Prefect would take apart to look for futures."""

    def __init__(self, stage: Stage, chain: Chain, settings: Settings, start: Chain | None = None) -> None:
        self.stage, self.chain, self.settings = stage, chain, settings
        self.start = start  # An earlier plan, for the search to improve.

    @cached_property
    def tables(self) -> Tables:
        return self.chain.tables()

    @cached_property
    def inputs(self) -> dict[str, str]:
        hashes = self.chain.content_hashes()
        return {name: hashes[name] for name in self.stage.model.READS if name in hashes}

    @cached_property
    def recipe(self) -> str:
        """Equal for jobs whose results can stand in for each other."""
        settings = self.stage.resolved_settings(self.settings)
        settings.get("search", {}).pop("threads", None)
        ledger = list(self.chain.manifests().values())[-1].passengers
        passengers = [self.settings.demand.scale, ledger and ledger.model_dump()]
        parts = [
            self.inputs,
            settings,
            passengers,
            self.start and self.start.artifacts,
            code_hash(self.stage.package),
        ]
        return f"{self.stage.name}-{hash_json(parts)[:12]}"


def run_job(job: Job, label: str, seconds: float | None = None) -> Handover:
    """The stored result if there is a whole one, else a new one. `seconds` shortens the time limit."""
    store = job.chain.store
    stored = store.find(job.recipe)
    manifest = stored or _solve(job, label, seconds or job.settings.search.time_limit_seconds)
    expected = store.tables(manifest.id, {rule.table for rule in job.settings.expectations})
    warnings = () if manifest.interrupted else hold_to_expectations(expected, job.settings.expectations, {})
    return Handover(manifest, warnings, reused=stored is not None)


def _solve(job: Job, label: str, seconds: float) -> Manifest:
    monitor, model = current_monitor(), job.stage.model
    given = {name: job.tables[name] for name in job.inputs}
    if job.start:
        earlier = job.start.manifests()[job.stage.name]
        given |= job.chain.store.tables(earlier.id, set(model.READS) - set(given))
        given |= {
            f"start_{name}": rows
            for name, rows in job.start.tables(getattr(model, "START_READS", ())).items()
        }
    monitor.doing(f"{label}: preparing (slow the first time)")
    if not monitor.interrupt.is_set():
        job.stage.warm_up(given, job.settings)
    if monitor.interrupt.is_set():
        raise RunInterruptedError
    monitor.doing(label, seconds)
    progress: list[tuple[float, float, float | None]] = []
    started = time.monotonic()

    def improved(objective: float, bound: float | None) -> None:
        monitor.improved(objective, bound)
        if not progress or progress[-1][1:] != (objective, bound):
            progress.append((round(time.monotonic() - started, 3), objective, bound))

    result = model.solve(given, job.settings, Deadline(seconds, monitor.interrupt, improved))
    facts = {
        "seconds": time.monotonic() - started,
        "start_seconds": earlier.seconds + earlier.start_seconds if job.start else 0,
        "interrupted": monitor.interrupt.is_set(),
        "progress": progress[: -1 : len(progress) // MOST_PROGRESS_POINTS + 1] + progress[-1:],
    }
    monitor.doing(f"{label}: checking")
    try:
        validation = validate(result.tables, job.tables, {})
    except InputError as error:
        faults = "\n".join(map(str, error.faults[:5]))
        raise CheckFailedError(f"{job.stage.name} made tables that are not valid:\n{faults}") from error
    return publish(job, job.recipe, result, validation, **facts)


def publish(job: Job, recipe: str, result: Result, validation: Validation, **facts: Any) -> Manifest:
    """Account for the passengers and store the result."""
    tables, ledger = {**job.tables, **result.tables}, None
    given = job.chain.store.tables(job.chain.artifacts[SCENARIO], {"demand"})
    if "demand" in given:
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
