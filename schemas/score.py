"""The measures by which strategies are compared."""

from transitplan.schemas.manifest import Record


class Score(Record):
    """Times are means in minutes a passenger. A measure is None where its stage has not run."""

    cost: float | None = None
    lines: int | None = None
    vehicles: float | None = None
    travel_minutes: float | None = None
    """wait + ride + transfer, on shortest routes under the timetable; without one, from the assignment."""
    wait_minutes: float | None = None
    ride_minutes: float | None = None
    transfer_minutes: float | None = None
    assigned_minutes: float | None = None
    """Waiting, riding and walking at equilibrium, with the short-turn patterns."""
    direct_share: float | None = None
    peak_load_factor: float | None = None
    seconds: float = 0
