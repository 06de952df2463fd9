"""Settings of the `lines` stage."""

from typing import Literal

from pydantic import Field, NonNegativeFloat, PositiveInt

from transitplan.schemas.settings.section import Section


class LinesSettings(Section):
    model: Literal["cost", "direct", "transfers"] = "cost"
    """How lines and frequencies are chosen."""
    replan: bool = False
    """Plan lines although the scenario gives some; those then form the strategy `existing`."""
    fixed_cost: NonNegativeFloat = 425
    """Of opening a line."""
    cost_per_km: NonNegativeFloat = 10
    """Of a trip, for each km of the line's one-way length."""
    max_frequency: PositiveInt = 20
    """The most trips of one line in the planning period."""
    cost_weight: float = Field(default=0.5, ge=0, le=1)
    """In `transfers`: the weight of cost; the rest is on passengers who transfer."""
