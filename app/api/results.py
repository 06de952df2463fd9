"""A finished run, for programs to read."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from transitplan.formats.summary import summary_frame
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.store.chain import SCENARIO
from transitplan.schemas.store.manifest import Manifest
from transitplan.schemas.store.stored_run import StoredRun

STAGE_FACTS = {"status", "objective", "bound", "gap", "seconds", "interrupted", "edited", "figures", "notes"}


@dataclass(frozen=True, repr=False)
class Run:
    """What a command saved. Without a `strategy`, a method takes the one with the least travel time."""

    path: Path
    _stored: StoredRun

    def __repr__(self) -> str:
        return f"Run({str(self.path)!r})"

    def __fspath__(self) -> str:
        return str(self.path)

    @property
    def strategies(self) -> list[str]:
        """The names of its strategies, or of a sweep's cases."""
        return list(self._stored.record.cases)

    def summary(self) -> pd.DataFrame:
        """The scores, a row for each strategy."""
        return summary_frame(self._stored.record).set_index("strategy")

    def table(self, name: str, strategy: str | None = None) -> pd.DataFrame:
        """The latest table of this name."""
        holders = {table: m.id for m in self._manifests(strategy).values() for table in m.tables}
        if name not in holders:
            remedy = f"{did_you_mean(name, holders)}It has: {', '.join(holders)}."
            raise InputError(Fault(f"the run has no table {name!r}", remedy))
        return self._stored.store.tables(holders[name], {name})[name]

    def stage(self, name: str, strategy: str | None = None) -> dict[str, Any]:
        """One stage's status, objective, bound, gap, seconds, figures, notes and passengers."""
        manifests = self._manifests(strategy)
        if name == SCENARIO or name not in manifests:
            raise InputError(
                Fault(f"the run has no stage {name!r}", f"It has: {', '.join(list(manifests)[1:])}.")
            )
        facts = manifests[name].model_dump(mode="json", include=STAGE_FACTS | {"passengers"})
        return facts | ({"baseline": facts["figures"].get("baseline")} if name == "short-turn" else {})

    def notes(self, strategy: str | None = None) -> list[str]:
        """What was assumed in reading the scenario."""
        return list(self._manifests(strategy)[SCENARIO].notes)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints for `run`, `compare` and `sweep`."""
        record = self._stored.record
        strategies = {}
        for name, case in record.cases.items():
            stages = {stage: self.stage(stage, name) for stage in case.artifacts if stage != SCENARIO}
            strategies[name] = {
                "stages": stages,
                "passengers": list(stages.values())[-1]["passengers"] if stages else None,
                **case.model_dump(mode="json", include={"score", "varied", "warnings", "failure", "means"}),
            }
        return {
            "strategies": strategies,
            "frontier": record.frontier(),
            "changes": list(record.changes),
            "out": str(self.path),
        }

    def _manifests(self, strategy: str | None) -> dict[str, Manifest]:
        record, store = self._stored.record, self._stored.store
        return {
            stage: store.manifest(found)
            for stage, found in record.cases[record.choose(strategy)].artifacts.items()
        }
