"""The six stages: the model behind each, and what decides its result."""

import importlib
import re
from dataclasses import dataclass
from functools import cache, reduce
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.hashing import hash_bytes, hash_json

MODEL_IMPORT = re.compile(rb"^\s*from (transitplan\.models\.\w+)", re.MULTILINE)


@dataclass(frozen=True)
class Stage:
    name: str
    decided_by: tuple[str, ...]
    """Changing one of these settings redoes the stage even where its result was handed over."""

    @property
    def package(self) -> str:
        return f"transitplan.models.{self.name.replace('-', '_')}"

    @property
    def model(self) -> ModuleType:
        """Exports `solve`, `READS` and `SECTIONS`, and perhaps `has_work` and `warm_up`."""
        return importlib.import_module(self.package)

    def warm_up(self, tables: Tables, settings: Settings) -> None:
        """Compile or load the model's kernels, unless it has nothing to do."""
        has_work = getattr(self.model, "has_work", None)
        if hasattr(self.model, "warm_up") and (has_work is None or has_work(tables, settings)):
            self.model.warm_up()

    def resolved_settings(self, settings: Settings) -> dict[str, Any]:
        """Those that the model reads: whole sections, or single dotted keys."""
        everything = settings.model_dump(mode="json")
        read: dict[str, Any] = {}
        everything["vehicle"]["mode"] = settings.default_mode
        for section, _, key in (name.partition(".") for name in self.model.SECTIONS):
            read[section] = (
                read.get(section, {}) | {key: everything[section][key]} if key else everything[section]
            )
        return read

    def decisions(self, settings: Settings) -> dict[str, Any]:
        return {key: reduce(getattr, key.split("."), settings) for key in self.decided_by}


DESIGN = Stage("design", ("design", "demand", "period_minutes"))
LINES = Stage("lines", ("lines", "vehicle", "default_mode", "route.dwell_minutes"))
ROUTE = Stage("route", ("route",))
TIMETABLE = Stage("timetable", ("timetable",))
SHORT_TURN = Stage("short-turn", ("short_turn",))
ASSIGN = Stage("assign", ("assignment",))
STAGES = {stage.name: stage for stage in (DESIGN, LINES, ROUTE, TIMETABLE, SHORT_TURN, ASSIGN)}


@cache
def code_hash(package: str) -> str:
    """Of a package, the models that it imports, and the schemas."""
    seen, waiting = {}, [package, "transitplan.schemas"]
    while waiting:
        if (name := waiting.pop()) not in seen:
            source = _source(name)
            seen[name] = hash_bytes(source)
            waiting += [imported.decode() for imported in MODEL_IMPORT.findall(source)]
    return hash_json(seen)


def _source(module: str) -> bytes:
    spec = find_spec(module)
    assert spec and spec.origin
    origin = Path(spec.origin)
    files = (
        sorted(origin.parent.rglob("*.py"), key=Path.as_posix)
        if spec.submodule_search_locations
        else [origin]
    )
    return b"\n".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files)
