"""Writing an export or a new scenario without touching anybody's files."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.store.disk import draft_beside


@contextlib.contextmanager
def new_files(out: Path, *, overwrite: bool = False) -> Iterator[Path]:
    """Yields a draft path to write a file or folder to. It moves to `out` only if nothing is lost by that."""
    out = out.resolve()
    if blocking := [parent for parent in out.parents if parent.is_file()]:
        raise InputError(
            Fault("this is a file, where a folder is needed", "Choose another --out.", str(blocking[0]))
        )
    # A folder that exists may be the only place around that can be written to.
    with draft_beside(out / out.name if out.is_dir() else out) as draft:
        yield draft
        moves = {file: out / file.relative_to(draft) for file in (draft, *draft.rglob("*")) if file.is_file()}
        if faults := [fault for file, target in moves.items() if (fault := _loss(file, target, overwrite))]:
            raise InputError(*faults)
        for file, target in moves.items():
            target.parent.mkdir(parents=True, exist_ok=True)
            file.replace(target)


def _loss(file: Path, target: Path, overwrite: bool) -> Fault | None:
    if target.is_dir() or any(parent.is_file() for parent in target.parents):
        return Fault("a file and a folder would have the same name", "Choose another --out.", str(target))
    if target.exists() and not overwrite and target.read_bytes() != file.read_bytes():
        return Fault(
            "this file exists and is not overwritten",
            "Choose another --out, or add --overwrite.",
            str(target),
        )
    return None
