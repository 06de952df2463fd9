"""Taking in what a command was given: a scenario of any kind, or a run that was handed over."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from transitplan.formats.libraries.pesplib import is_pesplib, read_pesplib
from transitplan.formats.libraries.timpasslib import is_timpasslib, read_timpasslib
from transitplan.formats.scenario.read import read_scenario
from transitplan.models.common.connectivity import disconnection_faults
from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.request import Request
from transitplan.schemas.result import Status
from transitplan.schemas.scenario import Scenario
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.settings.strategies import BUILT_IN
from transitplan.schemas.stages import ORDER
from transitplan.schemas.store.artifact import to_arrow
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.chain import SCENARIO, Chain
from transitplan.schemas.store.hashing import hash_json, hash_table
from transitplan.schemas.store.manifest import Manifest
from transitplan.schemas.store.release import made_by, now
from transitplan.schemas.store.stored_run import StoredRun, is_stored_run, open_run
from transitplan.schemas.validation.validate import expectation_faults, hold_to_expectations, validate
from transitplan.tasks.inputs.audit import audit_artifacts
from transitplan.tasks.inputs.locating import locate
from transitplan.tasks.inputs.source import Source
from transitplan.tasks.running.code import code_hash
from transitplan.tasks.running.stages import STAGES


class Intake:
    """The input, read once, validated and safe in our store."""

    def __init__(self, request: Request) -> None:
        path, self._chain = locate(request.source), Chain(request.store_place)
        self._input: StoredRun | Source
        self._fits: dict[str, tuple[str, ...]] = {}
        if is_stored_run(path):
            self._input = open_run(path)
        elif path.resolve() == request.out.resolve():
            remedy = "Choose another --out; a folder inside the scenario will do."
            raise InputError(Fault("a scenario's folder cannot also hold a run", remedy, str(path)))
        else:
            scenario = read_any_scenario(path, request.settings.get("period_minutes"))
            self._input = Source(scenario, self._chain.then(_publish(scenario, self._chain.store)))

    def source(self, strategy: str | None) -> Source:
        """From an earlier run, a strategy continues its own case if there is one."""
        return (
            self._input if isinstance(self._input, Source) else _receive(self._input, strategy, self._chain)
        )

    def check_fit(self, scenario: Scenario, settings: Settings) -> tuple[str, ...]:
        """Once for all the cases that differ only in their models, unless a day depends on those."""
        ignored: dict[str, Any] = {"lines": {"model"}, "timetable": {"model"}, "search": True}
        key = settings.model_dump_json(exclude=None if settings.day.plan else ignored)
        if key not in self._fits:
            self._fits[key] = check_fit(scenario, settings)
        return self._fits[key]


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


def check_fit(scenario: Scenario, settings: Settings) -> tuple[str, ...]:
    """Whether valid tables and valid settings go together. Returns the team's warnings."""
    faults = list(expectation_faults(settings.expectations, "scenario.yaml"))
    if "links" in scenario.tables:
        faults += STAGES["design"].model.input_faults(scenario.tables, settings)
        # Candidates need not be joined: `design` counts whom it leaves out.
        if not STAGES["design"].model.has_work(scenario.tables, settings):
            faults += disconnection_faults(scenario, settings)
    if faults:
        raise InputError(*(replace(f, file=scenario.files.get(f.file or "", f.file)) for f in faults))
    if settings.fleet.depot:
        STAGES["blocks"].model.check_inputs(scenario.tables, settings)
    if settings.day.plan:
        STAGES["day"].model.check(scenario.tables, settings)
    replaced = ("lines", "line_stops") if settings.lines.replan else ()
    tables = {name: frame for name, frame in scenario.tables.items() if name not in replaced}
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
    # A strategy that the run lacks starts from a built-in one, whose settings are the scenario's own.
    preferred = (strategy, *BUILT_IN) if strategy else ()
    name = run.record.choose(next((name for name in preferred if name in run.record.cases), None))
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
    scenario = Scenario(chain.before(ORDER[1]).tables(), run.settings(name))
    means = run.record.cases[name].means
    was_offered = means is not None and means.source != "offer"
    return Source(scenario, chain, name, tuple(chain.artifacts)[1 : last_fixed + 1], was_offered)
