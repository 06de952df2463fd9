"""Settings that several stages share."""

import os
from typing import Literal

from pydantic import Field, NonNegativeInt, PositiveFloat, PositiveInt

from transitplan.schemas.settings.section import Clock, Section


class SearchSettings(Section):
    time_limit_seconds: PositiveFloat = 20
    """For each stage's search (`--time-limit`)."""
    seed: NonNegativeInt = Field(default=0, lt=2**31)
    """Of the random numbers (`--seed`)."""
    threads: PositiveInt | None = None
    """For all searches together (`--threads`); by default one for each core, up to 8."""
    solver: Literal["auto", "highs", "gurobi"] = "auto"
    """`auto` is Gurobi under your own licence, else HiGHS (`--solver`)."""

    @property
    def thread_count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.threads or min(cores or 1, 8)


class DemandSettings(Section):
    scale: PositiveFloat = 1
    """Multiplies all demand."""
    start: Clock | None = None
    """Where demand has times: when the planning period starts. By default the busiest period is planned."""
    allow_disconnected: bool = False
    """Plan a network in separate parts, counting the demand between them as unreachable."""


class VehicleSettings(Section):
    capacity: PositiveFloat = 100
    """Places in a vehicle, for lines that do not give their own."""
    mode: str | None = None
    """For lines that do not give their own: `metro` if `short_turn` has a window or fleet, else `bus`."""
    speed_kmh: PositiveFloat = 25
    """Turns minutes into km, and km into minutes, where only one is known."""
