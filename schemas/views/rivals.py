"""The services that a short-turn schedule is compared with. Their figures have the name as a prefix."""

import math
from collections.abc import Mapping

# Those that an operator would run come first.
RIVALS = {
    "today": "today's trips",
    "hourly": "the best even headway for each hour",
    "periodic": "the periodic timetable",
    "baseline": "the best even-headway service",
}
# The baseline has all figures, and the others these.
COMPARED = (
    *("waiting_minutes", "journey_minutes", "worst_stop_wait_minutes"),
    *("left_behind_passengers", "train_km", "trains"),
)
ALIKE = 5e-4  # of the waiting


def distinct_rivals(figures: Mapping[str, float]) -> list[str]:
    """Those that have figures, without any whose waiting is that of an earlier one."""
    found: dict[str, float] = {}
    for name in RIVALS:
        waiting = figures.get(f"{name}_waiting_minutes")
        if waiting is not None and not any(
            math.isclose(waiting, each, rel_tol=ALIKE) for each in found.values()
        ):
            found[name] = waiting
    return list(found)
