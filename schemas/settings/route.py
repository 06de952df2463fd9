"""Settings of the `route` stage, which builds the event-activity network."""

from typing import Literal

from pydantic import NonNegativeFloat, NonNegativeInt, PositiveFloat

from transitplan.schemas.settings.section import Bounds, Section


class RouteSettings(Section):
    dwell_minutes: Bounds = (0, 3)
    """Least and longest stand at a stop. A stop's own `dwell_minutes` replaces the least."""
    min_transfer_minutes: NonNegativeFloat = 2
    """The least time to change between lines."""
    transfer_penalty_minutes: NonNegativeFloat = 5
    """Added for each change."""
    min_turnaround_minutes: NonNegativeFloat = 3
    """The least time before a vehicle starts its next trip."""
    headway_minutes: NonNegativeFloat = 0
    """The least time between vehicles entering a link that has no `headway_minutes` of its own."""
    relax_headways: Literal["none", "links", "all"] = "none"
    """Which headways may be shortened, with a warning, where the lines cannot keep them: none, the `links`'
    own (as in a LinTim dataset), or also `headway_minutes`."""
    units_per_minute: PositiveFloat | None = None
    """The timetable's resolution; by default as the running times need, or 60 for the model `score`."""
    max_change_activities: NonNegativeInt = 200_000
    """Beyond this many, the least promising changes are left out. Those on shortest routes always stay."""
