"""A strategy's artifacts so far: the reference that tasks pass to each other."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import pandas as pd

from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.manifest import Manifest

SCENARIO = "scenario"
STAGE_NAMES = ("design", "lines", "route", "timetable", "short-turn", "assign")


@dataclass(frozen=True)
class Chain:
    store_place: str
    artifacts: dict[str, str] = field(default_factory=dict)
    """Ids by stage, in order, starting with the scenario."""
    warnings: tuple[str, ...] = ()

    @property
    def store(self) -> Store:
        return Store.at(self.store_place)

    def then(self, manifest: Manifest, warnings: tuple[str, ...] = ()) -> "Chain":
        artifacts = self.artifacts | {manifest.stage: manifest.id}
        return replace(self, artifacts=artifacts, warnings=self.warnings + warnings)

    def before(self, stage: str) -> "Chain":
        return replace(self, artifacts=artifacts_before(self.artifacts, stage))

    def manifests(self) -> dict[str, Manifest]:
        return {stage: self.store.manifest(artifact_id) for stage, artifact_id in self.artifacts.items()}

    def content_hashes(self) -> dict[str, str]:
        """Of the latest table of each name."""
        manifests = self.manifests().values()
        return {name: file.content_hash for manifest in manifests for name, file in manifest.tables.items()}

    def tables(self, names: Collection[str] | None = None) -> dict[str, pd.DataFrame]:
        """The latest table of each name."""
        found: dict[str, pd.DataFrame] = {}
        for manifest in reversed(self.manifests().values()):
            wanted = [
                name for name in manifest.tables if name not in found and (names is None or name in names)
            ]
            found |= self.store.tables(manifest.id, wanted)
        return found


def artifacts_before(artifacts: dict[str, str], stage: str) -> dict[str, str]:
    earlier = (SCENARIO, *STAGE_NAMES[: STAGE_NAMES.index(stage)])
    return {name: artifacts[name] for name in earlier if name in artifacts}
