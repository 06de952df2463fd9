"""A run's summary, validation results and changes, as artifacts in Prefect's UI."""

import re
from collections.abc import Sequence
from typing import Any

from prefect.artifacts import create_table_artifact

from transitplan.schemas.request import Case
from transitplan.schemas.store.run_record import RunRecord


def show_in_prefect(record: RunRecord, cases: Sequence[Case]) -> None:
    summary = [
        {
            "strategy": name,
            **_rounded(case.score.model_dump()),
            "failure": case.failure and case.failure.message,
        }
        for name, case in record.cases.items()
    ]
    manifests = {manifest.id: manifest for case in cases for manifest in case.chain.manifests().values()}
    validation = [
        {"subject": manifest.id, "result": "passed", **manifest.validation.model_dump()}
        for manifest in manifests.values()
    ]
    validation += [
        {"subject": name, "result": f"warning: {warning}"}
        for name, case in record.cases.items()
        for warning in case.warnings
    ]
    tables = {
        "summary": summary,
        "validation": validation,
        "changes": [{"change": c} for c in record.changes],
    }
    # The UI shows the versions of one key together, which gives a scenario's history.
    scenario = re.sub("[^a-z0-9]+", "-", record.title.lower()).strip("-")[:60] or "scenario"
    for name, rows in tables.items():
        if rows:
            create_table_artifact(
                rows, key=f"{scenario}-{record.command}-{name}", description=name.capitalize()
            )


def _rounded(values: dict[str, Any]) -> dict[str, Any]:
    return {key: round(value, 3) if isinstance(value, float) else value for key, value in values.items()}
