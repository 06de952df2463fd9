"""A run cut down to one strategy's stages so far, as a folder or zip that stands alone."""

from pathlib import Path

from transitplan.formats.zip_or_folder import write_files
from transitplan.schemas.store.run_folder import ARTIFACTS, RECORD_FILE, encode_record
from transitplan.schemas.store.stored_run import StoredRun


def write_handoff(run: StoredRun, path: Path) -> None:
    files = {RECORD_FILE: encode_record(run.record)} | {
        f"{ARTIFACTS}/{artifact_id}/{name}": content
        for case in run.record.cases.values()
        for artifact_id in case.artifacts.values()
        for name, content in run.store.contents(artifact_id).items()
    }
    write_files(files, path)
