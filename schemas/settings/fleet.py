"""The vehicles: how many there are, and how they get from one trip to the next."""

from pydantic import Field, NonNegativeFloat, PositiveFloat, PositiveInt

from transitplan.schemas.settings.section import Section


class FleetSettings(Section):
    vehicles: PositiveInt | None = None
    """The most vehicles that a plan may need. Every stage keeps to it."""
    hours: PositiveFloat | None = None
    """The most vehicle hours in service that a plan may run in the planning period."""
    equal_means: bool = True
    """In `compare`: give every planned strategy the same vehicles and hours to spend."""
    offered_vehicles: PositiveInt | None = None
    """Vehicles for a plan to spend; `compare` fills this in. A plan that cannot do with them says so."""
    offered_hours: PositiveFloat | None = None
    """Vehicle hours in the planning period for a plan to spend, likewise."""
    interlining: bool = True
    """Let a vehicle run trips of different routes."""
    empty_speed_kmh: PositiveFloat = 25
    """Of a vehicle that runs empty, where the table `empty_runs` gives no time."""
    empty_detour: float = Field(default=1.3, ge=1)
    """An empty run is this many times the straight line. Without coordinates it follows the links."""
    same_place_km: NonNegativeFloat = 0.2
    """Stops within this distance need no empty run between them."""
    empty_weight: float = Field(default=3, ge=1, le=1000)
    """In `blocks`: a minute of running empty counts as this many minutes of standing."""
    depot: str | None = None
    """In `blocks`: where vehicles start, end and may rest. A stop's id, or `latitude, longitude`."""
    depot_minutes: NonNegativeFloat = 30
    """The shortest stay for which a vehicle returns to the depot during the day."""
    shift_minutes: int = Field(default=5, ge=0, le=60)
    """`blocks` names the trips whose shift by up to this much would save a vehicle."""
