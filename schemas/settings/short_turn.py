"""Settings of the `short-turn` stage."""

from pydantic import PositiveInt

from transitplan.schemas.settings.section import Bounds, Clock, Section


class ShortTurnSettings(Section):
    start: Clock | None = None
    """When the window opens."""
    end: Clock | None = None
    """When it closes."""
    fleet: PositiveInt | None = None
    """The most trains in use."""
    headway_minutes: Bounds = (2, 15)
    """Least time between trains, and the longest that a stop goes unserved."""
    turn_minutes: Bounds = (3, 10)
    """Least and longest time to turn a train."""
    dwell_minutes: Bounds = (0.5, 2)
    """Least and longest stand at a stop."""
