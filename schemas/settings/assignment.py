"""Settings of the `assign` stage."""

from pydantic import NonNegativeFloat, PositiveFloat

from transitplan.schemas.settings.section import Section


class AssignmentSettings(Section):
    wait_factor: NonNegativeFloat = 0.5
    """The wait as a share of the combined headway: 0.5 for regular service, 1 for random."""
    alight_minutes: NonNegativeFloat = 0
    """The time to alight."""
    crowding: bool = True
    """Whether loads raise the cost of boarding and riding."""
    line_capacity: PositiveFloat | None = None
    """Places of every line in the period, instead of vehicle capacity x trips."""
