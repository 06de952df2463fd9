"""Hashes of our own code, so that no result outlives a change to the code that made it."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from transitplan.schemas.store.hashing import hash_bytes, hash_json

MODEL_IMPORT = re.compile(rb"^\s*from transitplan\.models(?:\.| import )(\w+)", re.MULTILINE)
SOURCE_SUFFIXES = (".py", ".html", ".css", ".js")
PLANNING_PACKAGES = ("flows", "tasks", "report", "formats", "models", "schemas")


@cache
def code_hash(package: str) -> str:
    """Of a package, the models that it imports, and the schemas."""
    seen, waiting = {}, [package, "transitplan.schemas"]
    while waiting:
        if (name := waiting.pop()) not in seen:
            source = _source(name)
            seen[name] = hash_bytes(source)
            waiting += [f"transitplan.models.{model.decode()}" for model in MODEL_IMPORT.findall(source)]
    return hash_json(seen)


@cache
def whole_code_hash() -> str:
    """Of all that plans, scores and reports."""
    return hash_json([hash_bytes(_source(f"transitplan.{name}")) for name in PLANNING_PACKAGES])


@cache
def _source(module: str) -> bytes:
    spec = find_spec(module)
    assert spec and spec.origin
    origin = Path(spec.origin)
    files = origin.parent.rglob("*") if spec.submodule_search_locations else [origin]
    sources = sorted((file for file in files if file.suffix in SOURCE_SUFFIXES), key=Path.as_posix)
    return b"\n".join(file.read_bytes().replace(b"\r\n", b"\n") for file in sources)
