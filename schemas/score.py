"""The measures by which strategies are compared."""

from collections import Counter
from collections.abc import Iterable
from typing import Literal

from transitplan.schemas.store.manifest import Record

Measure = Literal["trips", "periodic", "assigned"]


class Score(Record):
    """Times are means in minutes a passenger. A measure is None where its stage has not run."""

    cost: float | None = None
    lines: int | None = None
    """Routes as planners count them: the directions and variants of one are one."""
    vehicles: float | None = None
    """The fewest that can run the trips under way in the window."""
    travel_minutes: float | None = None
    """wait + ride + transfer, measured as `measure` says."""
    wait_minutes: float | None = None
    ride_minutes: float | None = None
    """On board, and walking at either end."""
    transfer_minutes: float | None = None
    assigned_minutes: float | None = None
    """Waiting, riding and walking at equilibrium, with the short-turn patterns."""
    direct_share: float | None = None
    peak_load_factor: float | None = None
    seconds: float = 0
    walk_minutes: float | None = None
    """The part of `ride_minutes` that is walked."""
    capped_share: float | None = None
    """Passengers who have no journey within `score.cap_minutes`, and count as taking that long."""
    vehicle_hours: float | None = None
    """In service in one planning period, without layovers; likewise `vehicle_km`."""
    vehicle_km: float | None = None
    day_vehicles: float | None = None
    """For the whole day, from the blocks."""
    measure: Measure = "periodic"
    """How `travel_minutes` was measured: see `MEASURE_NOTES`. The first release stored none."""


# The words and number format for each measure, in plain text.
MEASURES = {
    "cost": ("cost", ",.0f"),
    "lines": ("lines", ",.0f"),
    "vehicles": ("vehicles", ",.0f"),
    "day_vehicles": ("vehicles for the day", ",.0f"),
    "vehicle_hours": ("vehicle hours", ",.1f"),
    "vehicle_km": ("vehicle km", ",.0f"),
    "travel_minutes": ("mean travel time, min", ".2f"),
    "wait_minutes": ("waiting", ".2f"),
    "ride_minutes": ("riding", ".2f"),
    "walk_minutes": ("of which on foot", ".2f"),
    "transfer_minutes": ("transfers", ".2f"),
    "assigned_minutes": ("as assigned, min", ".2f"),
    "direct_share": ("direct share", ".1%"),
    "capped_share": ("without a journey", ".1%"),
    "peak_load_factor": ("peak load", ".0%"),
    "seconds": ("run time, s", ".1f"),
}
TRAVEL_PARTS = ("wait_minutes", "ride_minutes", "transfer_minutes")

# What a reader must be told of a travel time that is not measured on trips.
MEASURE_NOTES: dict[Measure, str] = {
    "periodic": "Travel time is the older measure: half a headway, plus the shortest route in the period. "
    "It cannot be compared with travel times on trips.",
    "assigned": "There is no timetable, so travel time is the assignment's estimate from frequencies. "
    "It cannot be compared with travel times on trips.",
}


def common_measure(scores: Iterable[Score]) -> Measure | None:
    """The one by which these are ranked: the most used, or else that of the first."""
    counts = Counter(score.measure for score in scores if score.travel_minutes is not None)
    return counts.most_common(1)[0][0] if counts else None


def comparable(scores: dict[str, Score]) -> dict[str, Score]:
    """Those whose travel times may be ranked against each other."""
    measure = common_measure(scores.values())
    return {n: s for n, s in scores.items() if s.travel_minutes is not None and s.measure == measure}


def measure_notes(scores: dict[str, Score]) -> list[str]:
    """A sentence for each measure in use that needs one, naming its strategies unless all share it."""
    timed = {name: score.measure for name, score in scores.items() if score.travel_minutes is not None}
    notes = []
    for measure, note in MEASURE_NOTES.items():
        if names := [name for name in timed if timed[name] == measure]:
            notes.append(note if len(names) == len(timed) else f"{', '.join(names)}: {note}")
    return notes


def frontier(scores: dict[str, Score]) -> list[str]:
    """The names that no other beats on both cost and travel time, cheapest first."""
    points = sorted(
        (score.cost, score.travel_minutes, name)
        for name, score in comparable(scores).items()
        if score.cost is not None and score.travel_minutes is not None
    )
    kept: list[tuple[float, float, str]] = []
    for point in points:
        if not kept or point[1] < kept[-1][1] or point[:2] == kept[-1][:2]:
            kept.append(point)
    return [name for *_, name in kept]
