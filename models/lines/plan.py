"""What a search finds: a plan, and a bound on all plans."""

from dataclasses import dataclass

import numpy as np

from transitplan.models.lines.network import TOLERANCE, Ints
from transitplan.models.lines.passengers.journeys import Journeys


@dataclass(frozen=True)
class Plan:
    """The `cost` model has no journeys: it covers loads."""

    trips: Ints
    objective: float
    journeys: Journeys | None = None


def cheaper(one: Plan | None, other: Plan | None) -> Plan | None:
    return min(filter(None, (one, other)), key=lambda plan: plan.objective, default=None)


@dataclass(frozen=True)
class Outcome:
    """An infinite bound is a proof that no plan exists."""

    plan: Plan | None = None
    bound: float | None = None

    def joined(self, other: "Outcome") -> "Outcome":
        bounds = [bound for bound in (self.bound, other.bound) if bound is not None]
        return Outcome(cheaper(self.plan, other.plan), max(bounds, default=None))

    @property
    def settled(self) -> bool:
        if self.plan is None or self.bound is None:
            return self.bound == np.inf
        return self.plan.objective - self.bound <= TOLERANCE * max(self.plan.objective, 1)
