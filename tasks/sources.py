"""Taking in what a command was given: a scenario of any kind, or a run that was handed over."""

from dataclasses import dataclass, replace
from pathlib import Path

from transitplan.formats.pesplib import is_pesplib, read_pesplib
from transitplan.formats.scenario import read_scenario
from transitplan.formats.timpasslib import is_timpasslib, read_timpasslib
from transitplan.schemas.artifact import to_arrow
from transitplan.schemas.chain import SCENARIO, Chain
from transitplan.schemas.connectivity import disconnection_faults
from transitplan.schemas.errors import InputError
from transitplan.schemas.hashing import hash_json, hash_table
from transitplan.schemas.manifest import Manifest
from transitplan.schemas.release import made_by, now
from transitplan.schemas.request import Request
from transitplan.schemas.result import Status
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.store import Store
from transitplan.schemas.stored_run import StoredRun, is_stored_run, open_run
from transitplan.schemas.validation import expectation_faults, hold_to_expectations, validate
from transitplan.tasks.audit import audit_artifacts
from transitplan.tasks.locating import locate
from transitplan.tasks.stages import DESIGN, STAGES, code_hash


@dataclass(frozen=True)
class Source:
    """The input, safe in our store."""

    scenario: Scenario
    chain: Chain
    fixed_stages: tuple[str, ...] = ()
    """Decided by somebody else, so a built-in strategy does not plan them again."""


def read_any_scenario(path: Path, period_minutes: object = None) -> Scenario:
    if is_timpasslib(path):
        scenario = read_timpasslib(path)
        return replace(
            scenario, settings=override(scenario.settings, {"timetable.model": "timepass"}, str(path))
        )
    if path.is_file() and is_pesplib(path):
        if period_minutes is None:
            return read_pesplib(path)
        return read_pesplib(
            path, round(override(Settings(), {"period_minutes": period_minutes}, "--set").period_minutes)
        )
    return read_scenario(path)


def take_in(request: Request, strategy: str | None) -> Source:
    path, chain = locate(request.source), Chain(request.store_place)
    if is_stored_run(path):
        return _receive(open_run(path), strategy, chain)
    scenario = read_any_scenario(path, request.settings.get("period_minutes"))
    return Source(scenario, chain.then(_publish(scenario, chain.store)))


def check_fit(scenario: Scenario, settings: Settings) -> tuple[str, ...]:
    """Whether valid tables and valid settings go together. Returns the team's warnings."""
    faults = [
        *expectation_faults(settings.expectations, "scenario.yaml"),
        *disconnection_faults(scenario, settings),
    ]
    if "links" in scenario.tables:
        faults += DESIGN.model.check(scenario.tables, settings)
    if faults:
        raise InputError(*(replace(f, file=scenario.files.get(f.file or "", f.file)) for f in faults))
    # Lines that are about to be replaced, or handed on by the `lines` stage, are judged there.
    tables = {name: frame for name, frame in scenario.tables.items() if name not in ("lines", "line_stops")}
    return hold_to_expectations(tables, settings.expectations, scenario.files)


def _publish(scenario: Scenario, store: Store) -> Manifest:
    hashes = {name: hash_table(to_arrow(name, frame)) for name, frame in scenario.tables.items()}
    recipe = f"{SCENARIO}-{hash_json([hashes, scenario.notes, code_hash('transitplan.schemas')])[:12]}"
    if stored := store.find(recipe):
        return stored
    draft = Manifest(
        id=recipe,
        stage=SCENARIO,
        created=now(),
        made_by=made_by(),
        status=Status.SKIPPED,
        notes=scenario.notes,
        validation=validate(scenario.tables, {}, scenario.files),
    )
    return store.publish(draft, scenario.tables)


def _receive(run: StoredRun, strategy: str | None, chain: Chain) -> Source:
    name = run.record.choose(strategy if strategy in run.record.cases else None)
    artifacts, store = run.record.cases[name].artifacts, chain.store
    if not all(store.has(artifact_id) for artifact_id in artifacts.values()):
        audit_artifacts(run.store, artifacts)
        for artifact_id in artifacts.values():
            store.take(run.store, artifact_id)
    chain = replace(chain, artifacts=dict(artifacts))
    manifests = list(chain.manifests().values())
    if unfinished := [manifest.stage for manifest in manifests if manifest.interrupted]:
        chain = chain.before(unfinished[0])
    is_handoff = run.record.command in STAGES
    last_fixed = max((n for n, manifest in enumerate(manifests) if is_handoff or manifest.edited), default=0)
    scenario = Scenario(store.tables(artifacts[SCENARIO]), run.settings(name))
    return Source(scenario, chain, tuple(chain.artifacts)[1 : last_fixed + 1])
