"""A hash of all that can end up in a module's compiled code."""

import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import ModuleType

import numpy as np

# It holds the compiler's options.
DECORATORS = "transitplan.models.common.kernels"


@cache
def sources_hash(module: str) -> str:
    """Of the module, and of those that it takes names from, directly or not.

    Only `models` holds compiled code. From elsewhere a kernel can only take constants, which count by value.
    """
    home = "transitplan.models." if module.startswith("transitplan.") else module.partition(".")[0] + "."
    hashes: dict[str, str] = {}
    waiting = [module, DECORATORS]
    while waiting:
        if (name := waiting.pop()) not in hashes and name in sys.modules:
            hashes[name], imported = _read(name)
            waiting += [other for other in imported if other.startswith(home)]
    return hashlib.sha256(repr(sorted(hashes.items())).encode()).hexdigest()


@cache
def _read(name: str) -> tuple[str, set[str]]:
    """The hash of a loaded module's text and constants, and the modules that its names come from."""
    module = sys.modules[name]
    digest = hashlib.sha256(Path(module.__file__).read_bytes() if module.__file__ else b"")
    imported = set()
    for label, value in sorted(vars(module).items()):
        if not label.startswith("__"):
            digest.update(b"".join(_constants(value)))
            origin = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", "")
            imported.add(str(origin))
    return digest.hexdigest(), imported


def _constants(value: object) -> Iterator[bytes]:
    if isinstance(value, tuple):
        for part in value:
            yield from _constants(part)
    elif isinstance(value, np.ndarray) and not value.dtype.hasobject:
        yield repr((value.dtype, value.shape)).encode() + value.tobytes()
    elif isinstance(value, int | float | str | np.generic | np.dtype):
        yield repr(value).encode() + b","
