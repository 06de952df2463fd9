"""What a command is asked to do, and the cases that this comes to."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict

from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.chain import Chain
from transitplan.schemas.store.run_folder import ARTIFACTS
from transitplan.schemas.store.run_record import Means

# A wiring of the tasks: from a scenario and its settings to a plan.
Strategy = Callable[[Chain, Settings], Chain]
# Of settings, by dotted key.
Changes = dict[str, Any]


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
    strategy: Strategy | None = None
    """The user's own wiring; else the settings choose a built-in one."""
    means: Means | None = None
    yardstick: "Case | None" = None
    """The case whose needs become its means."""
    simpler: tuple[Changes, ...] = ()
    """How other cases on the same lines differ, whose timetables its own can start from."""
    steps: tuple[str, ...] = ()
    """The ids of all artifacts that it used on the way."""
    score: Score | None = None
    failed_stage: str | None = None
    error: BaseException | None = None

    @property
    def plans_lines(self) -> bool:
        if "lines" in self.chain.kept:
            return False
        return self.settings.lines.replan or "lines" not in self.chain.content_hashes()
