"""What one track is given: its passengers, its means and the rules."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd

from transitplan.models.short_turn.inputs.connections import Connections
from transitplan.models.short_turn.inputs.passengers import arrivals, onward_waits
from transitplan.models.short_turn.inputs.rules import Rules
from transitplan.models.short_turn.problem import Flags
from transitplan.models.solver.program import Floats
from transitplan.schemas.views.window import Window


@dataclass(frozen=True)
class Task:
    legs: pd.DataFrame  # timed rows of demand between the track's stops
    window: Window
    rules: Rules
    fleet: int
    most_minutes: float = math.inf  # that trains are in service within the window
    others: Connections = field(default_factory=Connections)

    def arrivals(self, stop_ids: Sequence[str]) -> Floats:
        return arrivals(self.legs, stop_ids, self.window, self.others)

    def onward_waits(self, stop_ids: Sequence[str], chosen: Flags | slice = slice(None)) -> Floats:
        longest = self.rules.given.unserved_penalty_minutes
        return onward_waits(self.legs[chosen], stop_ids, self.window, self.others, longest)
