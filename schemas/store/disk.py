"""Writing so that a crash leaves either the old state or the new."""

import contextlib
import errno
import os
import shutil
import socket
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path

import psutil

from transitplan.schemas.errors import StorageError
from transitplan.schemas.store.hashing import hash_bytes

UNFINISHED = ".unfinished"
LASTING_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)


@contextlib.contextmanager
def explaining_full_disk(place: object) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in LASTING_ERRORS:
            raise
        raise StorageError(
            f"Cannot write to {place}: {error.strerror}. Free some disk space or choose another folder, "
            "then repeat the command: finished stages are kept."
        ) from None


def replace_file(path: Path, content: bytes) -> None:
    with draft_beside(path) as draft:
        _write_through(draft, content)
        draft.replace(path)


def create_folder(path: Path, files: Mapping[str, bytes]) -> None:
    """If another process creates the folder first, that one stays."""
    with draft_beside(path) as draft:
        draft.mkdir()
        for name, content in files.items():
            _write_through(draft / name, content)
        try:
            draft.rename(path)
        except OSError:
            if not path.is_dir():
                raise


@contextlib.contextmanager
def draft_beside(path: Path) -> Iterator[Path]:
    """A free name on the same disk as `path`. Whatever is still there at the end is removed."""
    draft = path.with_name(f"{_host_prefix()}{os.getpid()}-{uuid.uuid4().hex[:6]}{path.suffix}")
    try:
        with explaining_full_disk(path.parent):
            path.parent.mkdir(parents=True, exist_ok=True)
            _clear_abandoned_drafts(path.parent)
            yield draft
    finally:
        _remove(draft)


def _write_through(path: Path, content: bytes) -> None:
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _host_prefix() -> str:
    return f"{UNFINISHED}-{hash_bytes(socket.gethostname().encode())[:6]}-"


def _clear_abandoned_drafts(folder: Path) -> None:
    prefix = _host_prefix()
    for draft in folder.glob(f"{prefix}*"):
        process = draft.name.removeprefix(prefix).split("-")[0]
        if process.isdigit() and not psutil.pid_exists(int(process)):
            _remove(draft)


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with contextlib.suppress(OSError):
        path.unlink()
