"""Keeping compiled kernels on disk.

numba's own cache watches only a kernel's own file, so after an upgrade it can run the old code of a callee.
"""

import contextlib
import pickle
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from filelock import FileLock
from numba.core import caching, config
from numba.core.compiler_lock import global_compiler_lock

from transitplan.models.common.kernel_folder import kernel_folder
from transitplan.models.common.kernel_sources import sources_hash

# Until then, another installation that shares the folder may still want it.
KEEP_OUTDATED_SECONDS = 7 * 24 * 3600
# For another process that is compiling the same kernel. It may have been suspended.
PATIENCE_SECONDS = 120

_listeners: list[Callable[[str], None]] = []


def cached(compiler: Any) -> Any:
    """Makes `njit(...)` a decorator that keeps what it compiles for as long as no source of it changes."""

    def decorate(function: Callable[..., Any]) -> Any:
        compiled = compiler(function)
        if not config.DISABLE_JIT and kernel_folder(function.__module__):
            compiled._cache = _KernelCache(function)
            compiled.compile = partial(_compile_in_turn, compiled.compile, compiled._cache.lock)
        return compiled

    return decorate


@contextlib.contextmanager
def on_first_compilation(listener: Callable[[str], None]) -> Iterator[None]:
    """Tells the listener the module of the first kernel that is not found on disk."""
    _listeners.append(listener)
    try:
        yield
    finally:
        with contextlib.suppress(ValueError):
            _listeners.remove(listener)


def _compile_in_turn(compile_now: Callable[[Any], Any], lock: FileLock, signature: Any) -> Any:
    # numba's lock comes first, as it does for a callee, so that two threads never wait for each other.
    with global_compiler_lock, contextlib.ExitStack() as turn:
        with contextlib.suppress(OSError, NotImplementedError):
            turn.enter_context(lock.acquire(PATIENCE_SECONDS))
        return compile_now(signature)


class _Locator(caching._CacheLocator):
    def __init__(self, function: Callable[..., Any], file: str) -> None:
        self._module, self._py_file = function.__module__, file

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "_Locator":
        return cls(function, file)

    def get_cache_path(self) -> str:
        return str(kernel_folder(self._module))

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

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._of_any_version = self._impl.filename_base.rpartition("-")[0]
        self.lock = FileLock(Path(self.cache_path, f"{self._of_any_version}.lock"))

    def load_overload(self, signature: Any, context: Any) -> Any:
        found = None
        try:
            found = super().load_overload(signature, context)
        except (OSError, EOFError, pickle.UnpicklingError):
            with contextlib.suppress(OSError):
                self.flush()
        while found is None and _listeners:
            _listeners.pop()(self._py_func.__module__)
        return found

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(signature, compiled)
            self._remove_outdated()

    def _remove_outdated(self) -> None:
        for file in Path(self.cache_path).glob(f"{self._of_any_version}-*.nb[ic]"):
            is_old = file.stat().st_mtime < time.time() - KEEP_OUTDATED_SECONDS
            if is_old and not file.name.startswith(self._impl.filename_base):
                file.unlink()
