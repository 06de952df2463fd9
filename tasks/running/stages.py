"""The model behind each stage, and what decides its result."""

import importlib
from dataclasses import dataclass
from functools import reduce
from types import ModuleType
from typing import Any

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.stages import PIPELINE


@dataclass(frozen=True)
class Stage:
    name: str
    decided_by: tuple[str, ...]

    @property
    def package(self) -> str:
        return f"transitplan.models.{self.name.replace('-', '_')}"

    @property
    def model(self) -> ModuleType:
        """Exports `solve`, `READS` and `SECTIONS`, and perhaps `START_READS`, `has_work` and warm-ups."""
        return importlib.import_module(self.package)

    @property
    def start_reads(self) -> dict[str, str]:
        """The tables that it takes from a plan that it improves, with the names under which it gets them."""
        names = {name: f"start_{name}" for name in getattr(self.model, "START_READS", ())}
        return names | ({"timetable": "timetable"} if self.name == "timetable" else {})

    def has_kernels(self, tables: Tables, settings: Settings) -> bool:
        has_work = getattr(self.model, "has_work", None)
        return hasattr(self.model, "warm_up") and (has_work is None or has_work(tables, settings))

    def warm_up(self, tables: Tables, settings: Settings) -> None:
        """Compile or load the model's kernels, unless it has nothing to do."""
        if not self.has_kernels(tables, settings):
            return
        if hasattr(self.model, "warm_up_for"):
            self.model.warm_up_for(tables, settings)
        else:
            self.model.warm_up()

    def resolved_settings(self, settings: Settings) -> dict[str, Any]:
        """Those that the model reads: whole sections, or single dotted keys."""
        everything = settings.model_dump(mode="json")
        read: dict[str, Any] = {}
        everything["vehicle"]["mode"] = settings.default_mode
        for name in getattr(self.model, "ALIKE", ()):
            section, _, key = name.partition(".")
            everything[section][key] = self._stands_for(name, everything[section][key])
        for section, _, key in (name.partition(".") for name in self.model.SECTIONS):
            read[section] = (
                read.get(section, {}) | {key: everything[section][key]} if key else everything[section]
            )
        return read

    def decisions(self, settings: Settings) -> dict[str, Any]:
        return {key: reduce(getattr, key.split("."), settings) for key in self.decided_by}

    def changed_decisions(self, old: Settings, new: Settings) -> list[str]:
        before, after = self.decisions(old), self.decisions(new)
        changed = (key for key in before if before[key] != after[key])
        return [
            key for key in changed if self._stands_for(key, before[key]) != self._stands_for(key, after[key])
        ]

    def _stands_for(self, key: str, value: Any) -> Any:
        """A model's `ALIKE` says which values of a setting make no difference to it."""
        alike = getattr(self.model, "ALIKE", {})
        return alike[key].get(value, value) if key in alike else value


STAGES = {stage.name: Stage(stage.name, stage.decided_by) for stage in PIPELINE}
