"""What a command is asked to do, and the cases that this comes to."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from transitplan.schemas.settings import Settings
from transitplan.schemas.store.chain import Chain
from transitplan.schemas.store.run_folder import ARTIFACTS


class Request(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    source: str
    """A scenario, the name of a bundled example, or an earlier run."""
    out: Path
    settings: dict[str, Any] = {}
    """Overrides by dotted key. They win over the scenario's and the strategy's."""
    store: str | None = None
    """A folder or fsspec URL shared between runs; by default the artifacts stay in `out`."""
    edited: Path | None = None
    """A line plan, timetable or schedule that takes the place of its stage."""
    searches_at_once: int = 1
    """On one machine; they share its threads."""

    @property
    def store_place(self) -> str:
        if self.store and "://" in self.store:
            return self.store
        return str((Path(self.store) if self.store else self.out / ARTIFACTS).absolute())


@dataclass(frozen=True)
class Case:
    """A strategy, or one case of a sweep, on its way through the stages."""

    name: str
    settings: Settings
    chain: Chain
    varied: dict[str, Any] = field(default_factory=dict)
    failed_stage: str | None = None
    error: BaseException | None = None

    def awaits(self, stage: str) -> bool:
        return self.error is None and stage not in self.chain.artifacts
