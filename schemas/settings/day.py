"""Planning a whole service day."""

import re
from itertools import pairwise
from typing import Any, Self

from pydantic import Field, PositiveFloat, field_validator, model_validator

from transitplan.schemas.settings.section import Clock, Section, format_clock

TWO_DAYS_MINUTES = 2880


class DayPeriod(Section):
    start: Clock
    """When the period starts. A period may also be written as `06:00-09:00`."""
    end: Clock
    """When it ends."""
    name: str | None = None
    """By default its times."""
    scale: PositiveFloat | None = None
    """Where demand has no times: what it is multiplied by in this period. By default it follows today's
    service."""

    @property
    def label(self) -> str:
        return self.name or f"{format_clock(self.start)}-{format_clock(self.end)}"

    @model_validator(mode="before")
    @classmethod
    def _from_text(cls, given: Any) -> Any:
        if isinstance(given, str):
            return dict(zip(("start", "end"), re.split(r"[-\u2013]|to", given, maxsplit=1), strict=False))
        return given

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if not self.start < self.end <= TWO_DAYS_MINUTES:
            raise ValueError(f"period {self.label} must end after it starts; write 25:00 for 01:00 at night")
        return self


class DaySettings(Section):
    plan: bool = False
    """Plan the whole span of service, period by period (`--day`)."""
    periods: tuple[DayPeriod, ...] = ()
    """Each has its own frequencies and timetable. By default they follow the demand, or today's service."""
    most_periods: int = Field(default=5, ge=1, le=24)
    """The most periods, where they are not given."""
    hours: PositiveFloat | None = None
    """The most vehicle hours in service in the whole day. By default the plan spends today's."""

    @field_validator("periods")
    @classmethod
    def _apart(cls, periods: tuple[DayPeriod, ...]) -> tuple[DayPeriod, ...]:
        ordered = tuple(sorted(periods, key=lambda period: period.start))
        for earlier, later in pairwise(ordered):
            if later.start < earlier.end:
                remedy = f"let the first end at {format_clock(later.start)}, or the second start later"
                raise ValueError(f"the periods {earlier.label} and {later.label} overlap; {remedy}")
        if len({period.label for period in ordered}) < len(ordered):
            raise ValueError("two periods have the same name; give each its own")
        return ordered
