"""The settings that a feed does not give, each with the reason for its value."""

from typing import Any, NamedTuple

import pandas as pd

from transitplan.formats.gtfs.modes import PLACES
from transitplan.formats.gtfs.window import Window
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.section import format_clock

ACCESS_KM, WALK_KM = 0.8, 0.4
CAP_MINUTES = 120


class Assumption(NamedTuple):
    value: Any
    reason: str


def feed_assumptions(name: str, lines: pd.DataFrame, busiest: int, window: Window) -> dict[str, Assumption]:
    """`busiest` is the most trips an hour on one link."""
    mode = _places(lines).groupby(lines["mode"]).sum().idxmax()
    stands = Assumption(0, "The feed's running times include the time to board and alight.")
    return {
        "name": Assumption(name, "The report's title."),
        "description": Assumption(f"The service of {window}.", "Shown under the title."),
        "vehicle.mode": Assumption(mode, "The mode that offers the most places today."),
        "vehicle.capacity": Assumption(
            PLACES[mode], f"Places in a {mode} vehicle: typical, not from the feed."
        ),
        "walking.access_km": Assumption(ACCESS_KM, "How far passengers walk at either end of a journey."),
        "walking.change_km": Assumption(WALK_KM, "How far they walk to change."),
        "score.start": Assumption(format_clock(window.start), "Passengers who set out from now are scored."),
        "score.end": Assumption(format_clock(window.end), "The last of them sets out now."),
        "score.cap_minutes": Assumption(CAP_MINUTES, "A longer journey counts as this, as does having none."),
        "lines.replan": Assumption(
            True, "Plan new lines. Today's are the strategies `existing` and `retimed`."
        ),
        "lines.max_frequency": Assumption(
            max(busiest, Settings().lines.max_frequency),
            f"The most trips an hour of one line. Today's busiest link has {busiest}.",
        ),
        "demand.allow_disconnected": Assumption(
            True, "Count journeys that the network cannot serve as unreachable."
        ),
    } | ({"short_turn.seconds_per_passenger": stands} if lines["mode"].eq("metro").any() else {})


def with_other_capacities(lines: pd.DataFrame, main_mode: str) -> pd.DataFrame:
    """The main mode's stay blank, so that `vehicle.capacity` changes today's lines and planned ones alike."""
    return lines.assign(capacity=lines["mode"].map(PLACES).where(lines["mode"] != main_mode).astype(float))


def _places(lines: pd.DataFrame) -> pd.Series:
    """Offered in an hour."""
    return lines["trips_per_hour"] * lines["mode"].map(PLACES) * (2 - lines["one_way"])
