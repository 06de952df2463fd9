"""How passengers walk, and how every service is scored."""

from typing import Self

from pydantic import NonNegativeFloat, PositiveFloat, model_validator

from transitplan.schemas.settings.section import Clock, Section


class WalkingSettings(Section):
    access_km: NonNegativeFloat | None = None
    """How far passengers walk in a straight line at either end of a journey, or all the way. By default
    they keep to the walk links."""
    change_km: NonNegativeFloat | None = None
    """How far they walk in a straight line to change. By default they keep to the walk links."""
    minutes_per_km: PositiveFloat = 18
    """For a km in a straight line: 4.5 km/h, over streets that are a third longer."""


class ScoreSettings(Section):
    start: Clock | None = None
    """When the passengers who are scored begin to set out. By default it is the planning period."""
    end: Clock | None = None
    """When the last of them sets out."""
    cap_minutes: PositiveFloat | None = None
    """A journey counts as at most this long, and so does having none."""

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise ValueError("the window must end after it starts; past midnight write 25:00 for 01:00")
        return self
