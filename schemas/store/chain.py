"""A strategy's artifacts so far: the reference that tasks pass to each other."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import lru_cache

import pandas as pd

from transitplan.schemas.stages import ORDER, SCENARIO, STAGE_NAMES
from transitplan.schemas.store.artifact_store import Store
from transitplan.schemas.store.manifest import Manifest

__all__ = ["SCENARIO", "STAGE_NAMES", "Chain"]

# Those of about two whole plans.
MOST_TABLES_IN_MEMORY = 80


@dataclass(frozen=True)
class Chain:
    store_place: str
    artifacts: dict[str, str] = field(default_factory=dict)
    """Ids by stage, in order, starting with the scenario."""
    warnings: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """From the team's expectations, by stage."""
    kept: tuple[str, ...] = ()
    """The stages that were handed over or edited. Their tasks hand them on as they are."""

    @property
    def store(self) -> Store:
        return Store.at(self.store_place)

    @property
    def last(self) -> str:
        """The id of the latest artifact."""
        return next(reversed(self.artifacts.values()))

    def then(self, manifest: Manifest, warnings: tuple[str, ...] = ()) -> "Chain":
        stage = manifest.stage
        return replace(
            self, artifacts=self.artifacts | {stage: manifest.id}, warnings=self.warnings | {stage: warnings}
        )

    def before(self, stage: str) -> "Chain":
        earlier = ORDER[: ORDER.index(stage)]
        return Chain(
            self.store_place,
            {name: found for name, found in self.artifacts.items() if name in earlier},
            {name: found for name, found in self.warnings.items() if name in earlier},
            tuple(name for name in self.kept if name in earlier),
        )

    def keeping_all(self) -> "Chain":
        return replace(self, kept=tuple(self.artifacts))

    def manifest(self, stage: str) -> Manifest:
        return self.store.manifest(self.artifacts[stage])

    def manifests(self) -> dict[str, Manifest]:
        return {stage: self.manifest(stage) for stage in self.artifacts}

    def content_hashes(self) -> dict[str, str]:
        """Of the latest table of each name."""
        manifests = self.manifests().values()
        return {name: file.content_hash for manifest in manifests for name, file in manifest.tables.items()}

    def tables(self, names: Collection[str] | None = None) -> dict[str, pd.DataFrame]:
        """The latest table of each name. A change to one of them reaches no other reader."""
        holders = {name: manifest.id for manifest in self.manifests().values() for name in manifest.tables}
        return {
            name: _table(self.store_place, artifact_id, name).copy(deep=False)
            for name, artifact_id in holders.items()
            if names is None or name in names
        }


@lru_cache(MOST_TABLES_IN_MEMORY)
def _table(store_place: str, artifact_id: str, name: str) -> pd.DataFrame:
    """An artifact never changes, so each table is read and verified once."""
    return Store.at(store_place).tables(artifact_id, {name})[name]
