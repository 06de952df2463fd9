"""A team's own rules for the tables."""

from typing import Literal

from transitplan.schemas.settings.section import Section


class Expectation(Section):
    table: str
    """The table to check, whenever a stage hands it on."""
    column: str
    """Its column."""
    min: float | None = None
    """The least value allowed."""
    max: float | None = None
    """The largest value allowed."""
    values: tuple[float | str, ...] | None = None
    """The only values allowed."""
    severity: Literal["error", "warning"] = "error"
    """An error stops the flow; a warning is shown."""
    name: str | None = None
    """The rule in your own words."""
