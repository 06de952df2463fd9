"""Where compiled kernels are kept, also when the installation is read-only."""

import contextlib
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path

from numba.core import config
from numba.misc.appdirs import user_cache_dir


@cache
def kernel_folder(module: str) -> Path | None:
    """The first place that can be written. Without one, every start compiles again."""
    for place in _places(module):
        with contextlib.suppress(OSError):
            place.mkdir(parents=True, exist_ok=True)
            # Not `tempfile`, which on Windows tries for ever in a folder that refuses it.
            probe = place / f"writable-{os.getpid()}"
            probe.touch()
            probe.unlink(missing_ok=True)
            return place
    return None


def _places(module: str) -> Iterator[Path]:
    package = module.rpartition(".")[0]
    if config.CACHE_DIR:
        yield Path(config.CACHE_DIR, package)
    yield Path(sys.modules[module].__file__ or "").parent / "__pycache__"
    if (users := Path(user_cache_dir("transitplan", appauthor=False))).is_absolute():
        yield users / package
    with contextlib.suppress(OSError):
        if private := _private_temporary_folder():
            yield private / package


def _private_temporary_folder() -> Path | None:
    """For an account without a home. What is found there gets run, so nobody else may write there."""
    if sys.platform == "win32":
        return Path(tempfile.gettempdir(), "transitplan-kernels")
    folder = Path(tempfile.gettempdir(), f"transitplan-kernels-{os.getuid()}")
    folder.mkdir(mode=0o700, exist_ok=True)
    found = folder.lstat()
    is_private = stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077
    return folder if is_private else None
