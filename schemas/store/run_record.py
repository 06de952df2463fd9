"""`run.json`: which artifacts make up each strategy of a run. Fields may be added; none may change or go."""

import math
from typing import Any

from pydantic import Field

from transitplan.schemas.errors import Fault, InputError, TransitplanError, did_you_mean
from transitplan.schemas.score import Score, comparable, frontier
from transitplan.schemas.store.manifest import FORMAT_VERSION, Name, Record


class Failure(Record):
    stage: str
    message: str
    exit_status: int

    @property
    def is_finding(self) -> bool:
        """Whether it says something about the case, rather than about transitplan or the machine."""
        return self.exit_status != TransitplanError.exit_status


class Means(Record):
    """What a strategy was given to spend in the planning period."""

    vehicles: int | None = None
    hours: float | None = None
    source: str
    """`limit` or `offer` (both the user's), `today` or `sequential`."""

    def __str__(self) -> str:
        amounts = [
            f"{self.vehicles:,} vehicles" if self.vehicles else "",
            f"{self.hours:,.1f} vehicle hours" if self.hours else "",
        ]
        whose = {"today": "of today's service", "sequential": "that sequential needs"}
        return f"the {' and '.join(filter(None, amounts))} {whose.get(self.source, 'that you gave')}"


class CaseRecord(Record):
    """A strategy, or one case of a sweep."""

    settings: dict[str, Any]
    artifacts: dict[str, Name]
    steps: tuple[Name, ...] = ()
    """Further artifacts that led to these: warm starts, rounds of the crowding loop, periods of the day."""
    varied: dict[str, Any] = Field(default_factory=dict)
    means: Means | None = None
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
    code: str = ""
    """A hash of the code that planned, scored and reported it."""
    inputs: str = ""
    """A hash of all else that decided it, where that is known."""

    def is_like(self, other: "RunRecord") -> bool:
        """Whether one report would do for both."""
        shown = {"title", "command", "cases", "interrupted", "code"}
        return self.model_dump(mode="json", include=shown) == other.model_dump(mode="json", include=shown)

    def comparable(self) -> dict[str, CaseRecord]:
        """The cases with a plan whose travel times were measured alike, and so can be ranked."""
        scores = {name: case.score for name, case in self.cases.items() if not case.failure}
        return {name: self.cases[name] for name in comparable(scores)}

    def frontier(self) -> list[str]:
        return frontier({name: case.score for name, case in self.comparable().items()})

    def choose(self, name: str | None) -> str:
        """The named case; without a name, the one with the least travel time."""
        if name is None:
            ranked = self.comparable()
            return min(self.cases, key=lambda name: (name not in ranked, self.cases[name].rank))
        if name not in self.cases:
            remedy = f"{did_you_mean(name, self.cases)}It holds: {', '.join(self.cases)}."
            raise InputError(Fault(f"the run has no strategy {name!r}", remedy))
        return name
