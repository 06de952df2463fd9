"""Verifying stored artifacts from scratch: hashes, schema, expectations, lineage and the ledger."""

import math
from collections.abc import Mapping

import pandas as pd

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.stages import ORDER, SCENARIO
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.manifest import Manifest
from transitplan.schemas.validation.validate import validate

FRESH_COPY = "Get a fresh copy of the whole run, or repeat the command that made it."


def audit_artifacts(
    store: Store, artifacts: Mapping[str, str], already_valid: set[str] | None = None
) -> dict[str, pd.DataFrame]:
    """Raises InputError at the first artifact with faults. Returns the latest table of each name."""
    already_valid = set() if already_valid is None else already_valid
    if list(artifacts) != [stage for stage in ORDER if stage in artifacts or stage == SCENARIO]:
        raise InputError(Fault("its stages are not in the order of the pipeline", FRESH_COPY, "run.json"))
    context: dict[str, pd.DataFrame] = {}
    hashes: dict[str, str] = {}
    for stage, artifact_id in artifacts.items():
        manifest = store.manifest(artifact_id)
        if faults := _lineage_faults(manifest, stage, artifact_id, hashes) + _ledger_faults(manifest):
            raise InputError(*faults)
        tables = store.tables(artifact_id)
        if artifact_id not in already_valid:
            numbered = {name: frame.set_axis(frame.index + 1) for name, frame in tables.items()}
            validate(numbered, context, {name: f"{artifact_id}/{name}.parquet" for name in tables})
            already_valid.add(artifact_id)
        context |= tables
        hashes |= {name: file.content_hash for name, file in manifest.tables.items()}
    return context


def _lineage_faults(
    manifest: Manifest, stage: str, artifact_id: str, hashes: Mapping[str, str]
) -> list[Fault]:
    if (manifest.stage, manifest.id) != (stage, artifact_id):
        return [Fault(f"the folder holds another artifact, {manifest.id}", FRESH_COPY, artifact_id)]
    return [
        Fault(
            f"broken lineage: it was made from another {name} table than this run has",
            FRESH_COPY,
            artifact_id,
        )
        for name, content_hash in manifest.inputs.items()
        if hashes.get(name) != content_hash
    ]


def _ledger_faults(manifest: Manifest) -> list[Fault]:
    if not (ledger := manifest.passengers):
        return []
    counted = ledger.served + ledger.other_mode + ledger.unreachable + ledger.same_stop
    if math.isclose(counted, ledger.input, rel_tol=1e-6, abs_tol=1e-6):
        return []
    return [
        Fault(f"it accounts for {counted:,.0f} of {ledger.input:,.0f} passengers", FRESH_COPY, manifest.id)
    ]
