"""What the last run in a folder spares the next: its scores, its report, or all of its work."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from transitplan.schemas.errors import InputError
from transitplan.schemas.request import Case, Request
from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.chain import Chain
from transitplan.schemas.store.hashing import hash_json
from transitplan.schemas.store.run_folder import ARTIFACTS, RECORD_FILE, decode_record
from transitplan.schemas.store.run_record import RunRecord
from transitplan.tasks.running.code import whole_code_hash


def last_run(folder: Path) -> RunRecord | None:
    """The run that the folder shows, if this very code finished it."""
    try:
        record = _decoded((folder / RECORD_FILE).read_bytes())
    except (OSError, InputError):
        return None
    return record if record.code == whole_code_hash() and not record.interrupted else None


def stored_score(request: Request, plan: Chain, settings: Settings) -> Score | None:
    if not (record := last_run(request.out)):
        return None
    alike = (case for case in record.cases.values() if case.artifacts == plan.artifacts and not case.failure)
    return next((case.score for case in alike if case.settings == settings.model_dump(mode="json")), None)


def inputs_hash(cases: Sequence[Case]) -> str:
    """Of all that decides a flow, from its cases as they set out. Blank if a strategy is the user's code."""
    if any(case.strategy for case in cases):
        return ""
    return hash_json(
        [
            [case.name, case.chain.artifacts, case.settings.model_dump(mode="json"), case.varied]
            for given in cases
            for case in filter(None, (given, given.yardstick))
        ]
    )


def same_run(request: Request, command: str, cases: Sequence[Case]) -> RunRecord | None:
    """The last run, if planning these cases would only repeat it and all of it is still whole."""
    record = last_run(request.out)
    if not record or not record.inputs or (record.command, record.inputs) != (command, inputs_hash(cases)):
        return None
    if any(case.failure for case in record.cases.values()):
        return None
    ids = {found for case in record.cases.values() for found in case.artifacts.values()}
    stores = [Store.at(request.out / ARTIFACTS), *[cases[0].chain.store] * bool(request.store)]
    return record if all(store.has(found) for store in stores for found in ids) else None


@lru_cache(1)
def _decoded(content: bytes) -> RunRecord:
    return decode_record(content, RECORD_FILE)
