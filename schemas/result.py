"""What a stage hands back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

import pandas as pd

Tables = Mapping[str, pd.DataFrame]


class Status(StrEnum):
    """How a stage ended. Having no plan at all is an error, never a status."""

    OPTIMAL = "optimal"
    FEASIBLE = "feasible"
    SKIPPED = "skipped"


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """The distance to the bound, as a fraction of the larger of the two."""
    if objective is None or bound is None:
        return None
    return abs(objective - bound) / max(abs(objective), abs(bound), 1e-12)


@dataclass(frozen=True)
class Result:
    """A stage's tables and how good they are. A table replaces any earlier one of the same name."""

    status: Status
    tables: Tables = field(default_factory=dict)
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    figures: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
