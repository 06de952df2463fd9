"""`transitplan check`: a scenario, an artifact or a run, verified without changing anything."""

from pathlib import Path

from transitplan.models.common.ledger import count_passengers
from transitplan.schemas.errors import InputError
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.store.artifact import MANIFEST_FILE
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.stored_run import StoredRun, is_stored_run, open_run
from transitplan.schemas.validation.validate import hold_to_expectations, validate
from transitplan.tasks.inputs.audit import audit_artifacts
from transitplan.tasks.inputs.intake import check_fit, read_any_scenario


def check_path(path: Path) -> list[str]:
    """What was found, a sentence at a time. Raises InputError with the faults."""
    if (path / MANIFEST_FILE).is_file():
        return _check_artifact(path.absolute())
    return _check_run(open_run(path)) if is_stored_run(path) else _check_scenario(path)


def _check_scenario(path: Path) -> list[str]:
    scenario = read_any_scenario(path)
    tables, settings = scenario.tables, scenario.settings
    validation = validate(tables, {}, scenario.files)
    warnings = check_fit(scenario, settings)
    for name, changes in settings.strategies.items():
        override(settings, changes, f"strategy {name}")
    sizes = ", ".join(f"{name} {len(frame):,}" for name, frame in tables.items())
    found = [
        f"Rows: {sizes}.",
        f"{validation.expectations} expectations and {validation.cross_checks} cross-table checks hold.",
    ]
    if "demand" in tables and len(tables.get("links", ())):
        ledger = count_passengers(tables, tables["demand"], settings)
        found.append(
            f"Passengers: {ledger.input:,.0f}, of whom {ledger.unreachable:,.0f} are unreachable "
            f"and {ledger.same_stop:,.0f} start and end at the same stop."
        )
    return [*found, *(f"Note: {note}" for note in scenario.notes), *(f"Warning: {text}" for text in warnings)]


def _check_run(run: StoredRun) -> list[str]:
    valid: set[str] = set()
    found = []
    for name, case in run.record.cases.items():
        tables = audit_artifacts(run.store, case.artifacts, valid)
        warnings = hold_to_expectations(tables, run.settings(name).expectations, {})
        manifests = [run.store.manifest(artifact_id) for artifact_id in case.artifacts.values()]
        stages = (m.stage + " (edited)" * m.edited + " (interrupted)" * m.interrupted for m in manifests)
        found += [f"{name}: {' -> '.join(stages)}", *(f"Warning: {text}" for text in warnings)]
    return [*found, f"{len(valid)} artifacts: hashes, schemas, expectations and lineage hold."]


def _check_artifact(path: Path) -> list[str]:
    tables = Store.at(path.parent).tables(path.name)
    try:
        run = open_run(path)
    except InputError:
        validate(tables, None, {})
        return [
            "Its hashes, schemas and expectations hold.",
            "Warning: without its run, its lineage is not checked.",
        ]
    return _check_run(run)
