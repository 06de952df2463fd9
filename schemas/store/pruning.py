"""Removing the artifacts that no kept run uses."""

import contextlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.run_folder import ARTIFACTS, RECORD_FILE, RunFolder
from transitplan.schemas.store.run_record import RunRecord


@dataclass
class Pruned:
    runs: int = 0
    """Earlier runs whose records were removed."""
    artifacts: list[str] = field(default_factory=list)
    freed_bytes: int = 0
    unfinished: int = 0
    """Artifacts newer than every kept run. They stay, for a run that is under way or will be resumed."""


def prune(
    paths: Sequence[Path], keep: int | None = None, shared: str | None = None, *, dry_run: bool = False
) -> Pruned:
    """Of each folder, the latest `keep` runs stay; by default all. `shared` is a store that they used."""
    folders = [_run_folder(path) for path in dict.fromkeys(path.resolve() for path in paths)]
    if shared and "://" not in shared and not Path(shared).is_dir():
        raise InputError(Fault("there is no such folder", "Give the --store that the runs used.", shared))
    pruned = Pruned()
    with contextlib.ExitStack() as locks:
        for folder in sorted(folders, key=lambda folder: folder.path):
            locks.enter_context(folder.lock())
        # All is read before anything is removed, so a damaged record stops us with nothing lost.
        records = {folder.path: folder.records() for folder in folders}
        dropped = [file for found in records.values() for file in _earlier(found, keep)]
        kept = {
            path: [record for file, record in found.items() if file not in dropped]
            for path, found in records.items()
        }
        users = _users(kept, shared)
        pruned.runs = len(dropped)
        for file in () if dry_run else dropped:
            file.unlink()
        for place, runs in users.items():
            _prune_store(Store.at(place), runs, pruned, dry_run)
    return pruned


def _run_folder(path: Path) -> RunFolder:
    if not (path / RECORD_FILE).is_file():
        problem = "this is not a run folder" if path.exists() else "there is no such folder"
        remedy = "Give the folder that a command wrote with --out, and a shared store with --store."
        raise InputError(Fault(problem, remedy, str(path)))
    return RunFolder(path)


def _earlier(records: dict[Path, RunRecord], keep: int | None) -> list[Path]:
    latest = sorted({record.created for record in records.values()}, reverse=True)[:keep]
    return [file for file, run in records.items() if run.created not in latest and file.name != RECORD_FILE]


def _users(kept: dict[Path, list[RunRecord]], shared: str | None) -> dict[str | Path, list[RunRecord]]:
    """The runs that each store serves."""
    users: dict[str | Path, list[RunRecord]] = {}
    for path, runs in kept.items():
        for place in (str(path / ARTIFACTS), *([shared] if shared else [])):
            local = place.removeprefix("file://")
            users.setdefault(place if "://" in local else Path(local).resolve(), []).extend(runs)
    for store, runs in users.items():
        # A store may be the own folder of a run that was not named.
        if isinstance(store, Path) and (store.parent / RECORD_FILE).is_file() and store.parent not in kept:
            runs.extend(RunFolder(store.parent).records().values())
    return users


def _prune_store(store: Store, runs: list[RunRecord], pruned: Pruned, dry_run: bool) -> None:
    cases = [case for run in runs for case in run.cases.values()]
    used = {found for case in cases for found in (*case.artifacts.values(), *case.steps)}
    last_saved = max(run.created for run in runs)
    for manifest, size in store.removable(but=used):
        if manifest.created > last_saved:
            pruned.unfinished += 1
            continue
        pruned.artifacts.append(manifest.id)
        pruned.freed_bytes += size
        if not dry_run:
            store.remove(manifest.id)
