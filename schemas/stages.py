"""The stages, in their order. Everything else that needs the order takes it from here."""

from typing import NamedTuple


class Outline(NamedTuple):
    name: str
    purpose: str
    decided_by: tuple[str, ...]
    """Changing one of these settings redoes the stage even where its result was handed over."""


PIPELINE = (
    Outline("design", "Choose the stops and links to build.", ("design", "demand", "period_minutes")),
    Outline(
        "lines",
        "Choose lines and their frequencies.",
        ("lines", "vehicle", "default_mode", "route.dwell_minutes"),
    ),
    Outline(
        "route",
        "Build the event-activity network and route the passengers.",
        ("route", "walking", "timetable.model"),
    ),
    Outline(
        "timetable",
        "Find a periodic timetable, also for TimPassLib and PESPlib.",
        ("timetable", "score", "fleet_limit", "fleet.hours"),
    ),
    Outline("short-turn", "Schedule metro services with short turns and skipped stops.", ("short_turn",)),
    Outline("assign", "Assign passengers to the services, with crowding.", ("assignment",)),
    Outline("day", "Join the periods of a day.", ("day",)),
    Outline("blocks", "Choose the vehicle that runs each trip.", ("fleet",)),
)
SCENARIO = "scenario"
DAY = "day"
# Of a plan's artifacts.
ORDER = (SCENARIO, *(stage.name for stage in PIPELINE))
# The stages of every run; `day` comes only with `day.plan`.
STAGE_NAMES = tuple(stage.name for stage in PIPELINE if stage.name != DAY)
