"""The vehicles: how many there are, and how they get from one trip to the next."""

from pydantic import PositiveFloat, PositiveInt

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
