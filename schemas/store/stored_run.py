"""Opening a stored run: a folder, a zip of one, an earlier record, or one artifact within it."""

import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path, PurePosixPath

from fsspec.implementations.memory import MemoryFileSystem

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.plan import Comparison, Plan
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.store.artifact import MANIFEST_FILE
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.chain import SCENARIO
from transitplan.schemas.store.run_folder import ARTIFACTS, HISTORY, RECORD_FILE, decode_record
from transitplan.schemas.store.run_record import CaseRecord, RunRecord

MAX_UNPACKED_BYTES = 2 * 1024**3


@dataclass(frozen=True)
class StoredRun:
    record: RunRecord
    store: Store

    def settings(self, name: str) -> Settings:
        return override(Settings(), self.record.cases[name].settings, RECORD_FILE)

    @cached_property
    def _tables(self) -> Callable[[str], Tables]:
        """Read once for all the cases that share an artifact."""
        return cache(self.store.tables)

    def plan(self, name: str) -> Plan:
        case = self.record.cases[name]
        by_stage = {stage: self._tables(artifact_id) for stage, artifact_id in case.artifacts.items()}
        return Plan(
            name=name,
            settings=self.settings(name),
            tables={table: frame for tables in by_stage.values() for table, frame in tables.items()},
            scenario_tables=by_stage[SCENARIO],
            manifests={
                stage: self.store.manifest(artifact_id) for stage, artifact_id in case.artifacts.items()
            },
            score=case.score,
            warnings=case.warnings,
            varied=case.varied,
        )

    def comparison(self) -> Comparison:
        record = self.record
        plans = tuple(self.plan(name) for name, case in record.cases.items() if not case.failure)
        failures = {name: case.failure.message for name, case in record.cases.items() if case.failure}
        return Comparison(record.title, record.command, record.created, plans, failures, record.changes)


def is_stored_run(path: Path) -> bool:
    if path.is_dir():
        has_record = (path / RECORD_FILE).is_file() and (path / ARTIFACTS).is_dir()
        return has_record or (path / MANIFEST_FILE).is_file()
    return path.is_file() and path.suffix.lower() in (".json", ".zip")


def open_run(path: Path) -> StoredRun:
    if not is_stored_run(path):
        problem = "this is not a run of transitplan" if path.exists() else "there is no such file or folder"
        raise InputError(Fault(problem, "Give the folder that a command wrote with --out.", str(path)))
    if (path / MANIFEST_FILE).is_file():
        return _run_up_to(path.absolute())
    if path.suffix.lower() == ".zip" and path.is_file():
        return _open_zip(path)
    file = path.absolute() / RECORD_FILE if path.is_dir() else path.absolute()
    folder = file.parent.parent if file.parent.name == HISTORY and file.name != RECORD_FILE else file.parent
    return StoredRun(decode_record(file.read_bytes(), str(file)), Store.at(folder / ARTIFACTS))


def cut_after(record: RunRecord, name: str, stage: str) -> RunRecord:
    """One case as a hand-off: its artifacts up to and including a stage's."""
    case = record.cases[name]
    stages = list(case.artifacts)
    if stage not in stages:
        raise InputError(Fault(f"the run has no stage {stage!r}", f"It has: {', '.join(stages[1:])}."))
    kept = {earlier: case.artifacts[earlier] for earlier in stages[: stages.index(stage) + 1]}
    cut = (
        case
        if kept == case.artifacts
        else CaseRecord(settings=case.settings, artifacts=kept, means=case.means)
    )
    cases = {name: cut.model_copy(update={"failure": None})}
    return record.model_copy(update={"command": stage, "cases": cases, "changes": (), "code": ""})


def _run_up_to(artifact: Path) -> StoredRun:
    store, folder = Store.at(artifact.parent), artifact.parent.parent
    stage = store.manifest(artifact.name).stage
    for file in (*folder.glob(RECORD_FILE), *sorted(folder.glob(f"{HISTORY}/*.json"), reverse=True)):
        record = decode_record(file.read_bytes(), str(file))
        for name, case in record.cases.items():
            if artifact.name in case.artifacts.values():
                return StoredRun(cut_after(record, name, stage), store)
    remedy = "Ask for the whole run folder, or for the result of `transitplan export handoff`."
    raise InputError(
        Fault("this artifact is without the artifacts that it was made from", remedy, str(artifact))
    )


def _open_zip(path: Path) -> StoredRun:
    """Unpacked into memory, so that nothing in the zip is ever written to disk."""
    files = MemoryFileSystem(global_store=False, skip_instance_cache=True)
    try:
        with zipfile.ZipFile(path) as archive:
            members = {
                PurePosixPath(m.filename.replace("\\", "/")): m for m in archive.infolist() if not m.is_dir()
            }
            records = sorted((m for m in members if m.name == RECORD_FILE), key=lambda m: len(m.parts))
            if not records:
                remedy = (
                    "Unpack a zipped scenario first; bring in a GTFS feed with `transitplan import gtfs`."
                )
                raise InputError(Fault(f"the zip holds no {RECORD_FILE}", remedy, str(path)))
            if sum(member.file_size for member in members.values()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    Fault("it unpacks to more than 2 GB", "Unpack it and give the folder.", str(path))
                )
            root = records[0].parent
            for name, member in members.items():
                if name.is_relative_to(root / ARTIFACTS):
                    files.pipe_file(f"/{path.name}/{name.relative_to(root)}", archive.read(member))
            record = decode_record(archive.read(members[records[0]]), f"{path}/{records[0]}")
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise InputError(Fault(f"the zip cannot be read ({error})", "Get a fresh copy.", str(path))) from None
    return StoredRun(record, Store(files, f"/{path.name}/{ARTIFACTS}"))
