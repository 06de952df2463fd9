"""The measures by which strategies are compared."""

from transitplan.schemas.store.manifest import Record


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


# The words and number format for each measure, in plain text.
MEASURES = {
    "cost": ("cost", ",.0f"),
    "lines": ("lines", ",.0f"),
    "vehicles": ("vehicles", ",.0f"),
    "travel_minutes": ("mean travel time, min", ".2f"),
    "wait_minutes": ("waiting", ".2f"),
    "ride_minutes": ("riding", ".2f"),
    "transfer_minutes": ("transfers", ".2f"),
    "assigned_minutes": ("as assigned, min", ".2f"),
    "direct_share": ("direct share", ".1%"),
    "peak_load_factor": ("peak load", ".0%"),
    "seconds": ("run time, s", ".1f"),
}
TRAVEL_PARTS = ("wait_minutes", "ride_minutes", "transfer_minutes")


def frontier(scores: dict[str, Score]) -> list[str]:
    """The names that no other beats on both cost and travel time, cheapest first."""
    points = sorted(
        (score.cost, score.travel_minutes, name)
        for name, score in scores.items()
        if score.cost is not None and score.travel_minutes is not None
    )
    kept: list[tuple[float, float, str]] = []
    for point in points:
        if not kept or point[1] < kept[-1][1] or point[:2] == kept[-1][:2]:
            kept.append(point)
    return [name for *_, name in kept]
