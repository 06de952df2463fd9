"""The `timetable` stage."""

from transitplan.models.common.deadline import Deadline
from transitplan.models.route.check import READS as NETWORK_READS
from transitplan.models.score import READS as SCORE_READS
from transitplan.models.score import SECTIONS as SCORE_SECTIONS
from transitplan.models.score import score_today
from transitplan.models.timetable import by_slack, for_lines
from transitplan.schemas.result import Result, Status, Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.views.trips import has_times, runs_as_today

READS = (*NETWORK_READS, *SCORE_READS, "headway_times", "line_departures", "timetable")
SECTIONS = ("timetable", "search", "lines.max_vehicles", *SCORE_SECTIONS)


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    """The objective is in passenger-minutes: by the score, on shortest routes, or of weighted slack."""
    if runs_as_today(tables, settings):
        return score_today(tables, settings)
    if not len(tables.get("events", ())):
        return Result(Status.SKIPPED, notes=("There is no event-activity network to give times to.",))
    settings = override(settings, {"timetable.model": model_for(tables, settings)}, "timetable.model")
    if has_lines(tables):
        return for_lines.solve(tables, settings, deadline)
    limit = min(filter(None, (settings.timetable.fleet, settings.fleet_limit)), default=None)
    return by_slack.solve(tables, settings, deadline, limit)


def has_lines(tables: Tables) -> bool:
    """Whether the events are those of trips that can be scored, unlike a library's."""
    return "events" in tables and has_times({**tables, "timetable": tables["events"]})


def model_for(tables: Tables, settings: Settings) -> str:
    """The nearest model that the input allows."""
    model = settings.timetable.model
    if model == "score" and not (has_lines(tables) and len(tables.get("routed_demand", ()))):
        return "timepass"
    return "pesp" if model == "today" else model
