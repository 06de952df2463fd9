"""The user's limits on what a service takes to run."""

from collections.abc import Mapping

from transitplan.schemas.settings import Settings

TOLERANCE = 1e-4


def passed_limits(figures: Mapping[str, float], settings: Settings) -> list[str]:
    """For each limit that the figures of `supply_figures` pass, what the service needs, to follow a verb."""
    fleet_key = "fleet.vehicles" if settings.fleet_limit == settings.fleet.vehicles else "lines.max_vehicles"
    limits = (
        ("vehicles", "vehicles", fleet_key, settings.fleet_limit),
        ("vehicle_hours", "vehicle hours", "fleet.hours", settings.fleet.hours),
    )
    return [
        f"{figures[name]:.6g} {words}, and {key} is {limit:g}"
        for name, words, key, limit in limits
        if limit is not None and figures.get(name, 0) > limit + TOLERANCE
    ]
