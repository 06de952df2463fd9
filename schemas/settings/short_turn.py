"""Settings of the `short-turn` stage."""

from typing import Literal, Self

from pydantic import Field, NonNegativeFloat, PositiveInt, model_validator

from transitplan.schemas.settings.section import Bounds, Clock, Section


class ShortTurnSettings(Section):
    start: Clock | None = None
    """When the window opens. Without `start` and `end` it is that of the score if that has an end, or else
    the planning period."""
    end: Clock | None = None
    """When it closes."""
    fleet: PositiveInt | None = None
    """The most trains, for all scheduled lines together; by default those of the periodic timetable.
    With fewer than those, the schedule runs even if it worsens the score."""
    headway_minutes: Bounds = (2, 15)
    """Least time between trains, and the longest that a stop goes unserved."""
    turn_minutes: Bounds | None = None
    """Least and longest time to turn a train, from its arrival to its next departure; by default from
    `route.min_turnaround_minutes` to 10. Where there are lines, that least holds in any case."""
    dwell_minutes: Bounds | None = None
    """Least and longest stand at a stop; by default from the least of `route.dwell_minutes` to 2. A line on
    its own stands 0.5 where that least is 0. A stop's own `dwell_minutes` replaces the least."""
    objective: Literal["waiting", "journey"] | None = None
    """What is minimised: the `waiting` on platforms, or the whole `journey` with the time on board and in
    changes. By default `journey` after a timetable; `waiting` for a lone line or the exact model."""
    minutes_per_train_km: NonNegativeFloat = 0
    """The price of running a train for a km, as the passenger-minutes that it must save."""
    crowding_allowance_minutes: NonNegativeFloat = 0
    """By how much the score's mean journey may lengthen, if full trains then leave fewer behind."""
    max_standing_trains: PositiveInt | None = None
    """The most trains that stand at once at a turning point that is no terminal."""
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
        if self.model == "exact" and (self.objective == "journey" or self.minutes_per_train_km):
            raise ValueError(
                "the exact model minimises waiting alone; use the search, or leave out the "
                "objective `journey` and minutes_per_train_km"
            )
        return self
