"""Settings of the `short-turn` stage."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveInt, model_validator

from transitplan.schemas.settings.section import Bounds, Clock, Section


class ShortTurnSettings(Section):
    start: Clock | None = None
    """When the window opens. Without `start` and `end` it is the planning period."""
    end: Clock | None = None
    """When it closes."""
    fleet: PositiveInt | None = None
    """The most trains, for all scheduled lines together; by default those of the periodic timetable.
    With fewer than those, the schedule runs even if it worsens the score."""
    headway_minutes: Bounds = (2, 15)
    """Least time between trains, and the longest that a stop goes unserved."""
    turn_minutes: Bounds = (3, 10)
    """Least and longest time to turn a train, from its arrival to its next departure. In a network,
    `route.min_turnaround_minutes` holds too."""
    dwell_minutes: Bounds = (0.5, 2)
    """Least and longest stand at a stop. A stop's own `dwell_minutes` replaces the least."""
    seconds_per_passenger: NonNegativeFloat = 0.5
    """The time that one passenger takes to board or alight through one door."""
    doors: PositiveInt = 24
    """Doors on one side of a train."""
    short_turning: bool = True
    """Whether a service may start or end between the terminals."""
    stop_skipping: bool = True
    """Whether a service may pass a stop."""
    strict_coverage: bool = False
    """Whether, of any two successive services, whatever their zones, one must serve each stop."""
    unserved_penalty_minutes: float = Field(default=120, gt=0, le=1440)
    """Whoever has no train this long after the window closes is unserved, and counts as waiting till then."""
    model: Literal["search", "exact"] = "search"
    """`exact` follows the search with the time-indexed MILP, for a few stops and a short window."""
    step_seconds: int | None = Field(default=None, ge=1, le=600)
    """The resolution of start times and dwells: by default 1, for `exact` the longest that fits all times."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.start is not None and self.end is not None and self.end <= self.start:
            raise ValueError("the window must end after it starts; past midnight write 25:00 for 01:00")
        if self.headway_minutes[0] < 0.1:
            raise ValueError("the least of headway_minutes must be 0.1 or more")
        return self
