"""`run.json`: which artifacts make up each strategy of a run. Fields may be added; none may change or go."""

import math
from typing import Any

from pydantic import Field

from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.score import Score, frontier
from transitplan.schemas.store.manifest import FORMAT_VERSION, Name, Record


class Failure(Record):
    stage: str
    message: str
    exit_status: int


class CaseRecord(Record):
    """A strategy, or one case of a sweep."""

    settings: dict[str, Any]
    artifacts: dict[str, Name]
    varied: dict[str, Any] = Field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    score: Score = Score()
    failure: Failure | None = None

    @property
    def rank(self) -> tuple[bool, int, float]:
        """The furthest planned come first, and of those the fastest."""
        return self.failure is not None, -len(self.artifacts), self.score.travel_minutes or math.inf


class RunRecord(Record):
    format_version: int = FORMAT_VERSION
    made_by: str
    created: str
    title: str
    command: str
    cases: dict[str, CaseRecord]
    interrupted: bool = False
    changes: tuple[str, ...] = ()
    """Since the previous finished run in the same folder."""

    def frontier(self) -> list[str]:
        return frontier({name: case.score for name, case in self.cases.items() if not case.failure})

    def choose(self, name: str | None) -> str:
        """The named case; without a name, the one with the least travel time."""
        if name is None:
            return min(self.cases, key=lambda name: self.cases[name].rank)
        if name not in self.cases:
            remedy = f"{did_you_mean(name, self.cases)}It holds: {', '.join(self.cases)}."
            raise InputError(Fault(f"the run has no strategy {name!r}", remedy))
        return name
