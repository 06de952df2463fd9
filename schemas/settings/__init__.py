"""All settings of a scenario."""

from typing import Any

from pydantic import Field

from transitplan.schemas.settings.assignment import AssignmentSettings
from transitplan.schemas.settings.day import DaySettings
from transitplan.schemas.settings.design import DesignSettings
from transitplan.schemas.settings.expectations import Expectation
from transitplan.schemas.settings.fleet import FleetSettings
from transitplan.schemas.settings.general import DemandSettings, SearchSettings, VehicleSettings
from transitplan.schemas.settings.lines import LinesSettings
from transitplan.schemas.settings.route import RouteSettings
from transitplan.schemas.settings.score import ScoreSettings, WalkingSettings
from transitplan.schemas.settings.section import Section
from transitplan.schemas.settings.short_turn import ShortTurnSettings
from transitplan.schemas.settings.timetable import TimetableSettings


class Settings(Section):
    name: str | None = None
    """The scenario's title; by default its folder's name."""
    description: str | None = None
    """Shown under the title in the report."""
    period_minutes: float = Field(default=60, gt=0, le=1440)
    """The planning period: demand is counted over it, and the timetable repeats after it."""
    search: SearchSettings = SearchSettings()
    demand: DemandSettings = DemandSettings()
    vehicle: VehicleSettings = VehicleSettings()
    fleet: FleetSettings = FleetSettings()
    walking: WalkingSettings = WalkingSettings()
    score: ScoreSettings = ScoreSettings()
    day: DaySettings = DaySettings()
    design: DesignSettings = DesignSettings()
    lines: LinesSettings = LinesSettings()
    route: RouteSettings = RouteSettings()
    timetable: TimetableSettings = TimetableSettings()
    short_turn: ShortTurnSettings = ShortTurnSettings()
    assignment: AssignmentSettings = AssignmentSettings()
    strategies: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """Your own strategies by name, each a set of overrides."""
    expectations: tuple[Expectation, ...] = ()
    """Your own rules for the tables."""

    @property
    def default_mode(self) -> str:
        """The mode of lines that do not give their own."""
        schedules_trains = self.short_turn.start is not None or self.short_turn.fleet is not None
        return self.vehicle.mode or ("metro" if schedules_trains else "bus")

    @property
    def fleet_limit(self) -> int | None:
        """The most vehicles from line planning on. `lines.max_vehicles` is another name for the limit."""
        return min(filter(None, (self.fleet.vehicles, self.lines.max_vehicles)), default=None)
