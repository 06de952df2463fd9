"""A run folder: `run.json`, its artifacts, files for people, and the records of earlier runs."""

import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from filelock import FileLock
from pydantic import ValidationError

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.store import disk
from transitplan.schemas.store.artifact import damaged, decode_versioned
from transitplan.schemas.store.hashing import hash_bytes
from transitplan.schemas.store.run_record import RunRecord

RECORD_FILE = "run.json"
ARTIFACTS = "artifacts"
HISTORY = "history"
# Before the name of a file for people that a later run no longer writes.
RETIRED = "until-"
# The hashes of the files that we wrote: anything else in the folder is somebody's work.
OWN_FILES = ".transitplan-files.json"


def decode_record(content: bytes, file: str) -> RunRecord:
    try:
        return RunRecord.model_validate(decode_versioned(content, file))
    except ValidationError:
        raise damaged(file, "it is not the record of a run") from None


def encode_record(record: RunRecord) -> bytes:
    return record.model_dump_json(indent=1).encode()


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path = path

    def require_writable(self, names: Iterable[str]) -> None:
        """Refuse now what `save` would refuse later."""
        for folder in (self.path / ARTIFACTS, self.path / HISTORY, self.path, *self.path.parents):
            if folder.exists() and not folder.is_dir():
                raise InputError(
                    Fault("this is a file, where a folder is needed", "Choose another --out.", str(folder))
                )
        own = self._own_hashes()
        for name in (RECORD_FILE, *names):
            path = self.path / name
            if path.is_dir() or (path.exists() and not self._is_ours(path, own)):
                problem = (
                    "transitplan did not write this file, or it was changed since, so it is not overwritten"
                )
                raise InputError(Fault(problem, "Move it, or choose another --out.", str(path)))

    def last_finished(self, command: str) -> RunRecord | None:
        for path in sorted((self.path / HISTORY).glob("*.json"), reverse=True):
            try:
                record = decode_record(path.read_bytes(), str(path))
            except InputError:
                continue
            if record.command == command and not record.interrupted:
                return record
        return None

    def records(self) -> dict[Path, RunRecord]:
        """The current one and all earlier ones, by file."""
        earlier = (self.path / HISTORY).glob("*.json")
        files = [self.path / RECORD_FILE, *(file for file in earlier if not file.name.startswith(RETIRED))]
        return {file: decode_record(file.read_bytes(), str(file)) for file in files}

    def lock(self) -> FileLock:
        return FileLock(self.path / ".transitplan.lock")

    def save(self, record: RunRecord, files: Mapping[str, bytes]) -> None:
        """The record goes last, so that it never describes files that are not there yet."""
        content, stamp = encode_record(record), record.created.replace(":", "")
        with disk.explaining_full_disk(self.path), self.lock():
            self.require_writable(files)
            own = self._own_hashes()
            outdated = [self.path / name for name in own if name not in (*files, RECORD_FILE)]
            self._write(own, files)
            disk.replace_file(self.path / HISTORY / f"{stamp}.json", content)
            self._write(own, {RECORD_FILE: content})
            for path in outdated:
                if path.is_file() and self._is_ours(path, own):
                    path.replace(self.path / HISTORY / f"{RETIRED}{stamp}-{path.name}")

    def add(self, files: Mapping[str, bytes]) -> None:
        """Write files for people beside the record that is there."""
        self.require_writable(files)
        self._write(self._own_hashes(), files)

    def _write(self, own: dict[str, list[str]], files: Mapping[str, bytes]) -> None:
        for name, content in files.items():
            path = self.path / name
            # The old hash stays listed, in case a crash comes between the two writes.
            own[name] = [hash_bytes(content), *([hash_bytes(path.read_bytes())] if path.exists() else [])]
            disk.replace_file(self.path / OWN_FILES, json.dumps(own).encode())
            disk.replace_file(path, content)

    def _own_hashes(self) -> dict[str, list[str]]:
        try:
            listed = json.loads((self.path / OWN_FILES).read_bytes())
            return {name: list(hashes) for name, hashes in listed.items() if Path(name).name == name}
        except (OSError, ValueError, AttributeError, TypeError):
            return {}

    @staticmethod
    def _is_ours(path: Path, own: Mapping[str, list[str]]) -> bool:
        content = path.read_bytes()
        if hash_bytes(content) in own.get(path.name, ()):
            return True
        if path.name == RECORD_FILE and b'"made_by": "transitplan' in content:
            return bool(decode_record(content, str(path)))
        return False
