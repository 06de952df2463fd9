"""Keeping compiled kernels on disk.

numba's own cache watches only a kernel's own file, so after an upgrade it can run the old code of a callee.
"""

import contextlib
import os
import pickle
import stat
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching, config
from numba.misc.appdirs import user_cache_dir

from transitplan.models.common.kernel_sources import sources_hash

# Until then, another installation that shares the folder may still want it.
KEEP_OUTDATED_SECONDS = 7 * 24 * 3600


def cached(compiler: Any) -> Any:
    """Makes `njit(...)` a decorator that keeps what it compiles for as long as no source of it changes."""

    def decorate(function: Callable[..., Any]) -> Any:
        compiled = compiler(function)
        if not config.DISABLE_JIT and _folder(function.__module__):
            compiled._cache = _KernelCache(function)
        return compiled

    return decorate


@cache
def _folder(module: str) -> Path | None:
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


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._module, self._py_file = function.__module__, file

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(_folder(self._module))

    def get_source_stamp(self) -> str:
        return sources_hash(self._module)

    def get_disambiguator(self) -> str:
        """Part of the files' names, so that a new index never points at old code, even for a moment."""
        return self.get_source_stamp()[:12]


class _Files(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _KernelCache(caching.FunctionCache):
    """A damaged file or a full disk costs a compilation, and no more."""

    _impl_class = _Files

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(signature, compiled)
            self._remove_outdated()

    def _remove_outdated(self) -> None:
        current = self._impl.filename_base
        for file in Path(self.cache_path).glob(f"{current.rpartition('-')[0]}-*.nb[ic]"):
            is_old = file.stat().st_mtime < time.time() - KEEP_OUTDATED_SECONDS
            if is_old and not file.name.startswith(current):
                file.unlink()
