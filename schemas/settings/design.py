"""Settings of the `design` stage."""

from typing import Literal

from pydantic import Field, NonNegativeFloat

from transitplan.schemas.settings.section import Section


class LineEnds(Section):
    from_stops: tuple[str, ...] = Field(default=(), alias="from")
    """The line starts at exactly one of these."""
    to_stops: tuple[str, ...] = Field(default=(), alias="to")
    """The line ends at exactly one of these."""


class DesignSettings(Section):
    objective: Literal["population", "trips"] = "trips"
    """What to maximise."""
    budget: NonNegativeFloat | None = None
    """The most that new stops and links may cost."""
    wait_minutes: NonNegativeFloat = 0
    """Added to every journey when it is compared with the other mode."""
    lines: tuple[LineEnds, ...] = ()
    """The lines to design, each as `{from: [...], to: [...]}`."""
