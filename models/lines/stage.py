"""The `lines` stage: which model plans, and what it needs compiled."""

from transitplan.models.common.deadline import Deadline
from transitplan.models.lines import from_pool, routes
from transitplan.models.lines.given import hand_on
from transitplan.models.lines.travel_time import stage as travel_time
from transitplan.models.lines.travel_time.top_up import top_up
from transitplan.models.lines.travel_time.warm_up import warm_up as warm_up_travel_time
from transitplan.models.lines.warm_up import warm_up as warm_up_pool_models
from transitplan.models.score import READS as SCORE_READS
from transitplan.models.score import SECTIONS as SCORE_SECTIONS
from transitplan.schemas.result import Result, Tables
from transitplan.schemas.settings import Settings

READS = ("given_loads", "alignments", "routes", *(name for name in SCORE_READS if "pattern" not in name))
START_READS = ("lines", "line_stops", "line_departures", "needed_places", "segment_loads")
SECTIONS = (*SCORE_SECTIONS, "lines", "search", "route.dwell_minutes")
# Of the time, where means are offered that the lines may leave over.
POOL_MODEL_SHARE = 0.7


def has_work(tables: Tables, settings: Settings) -> bool:
    return "lines" not in tables or settings.lines.replan


def solve(tables: Tables, settings: Settings, deadline: Deadline) -> Result:
    if not has_work(tables, settings):
        return hand_on(tables, settings)
    if settings.lines.model == "travel_time":
        return travel_time.solve(tables, settings, deadline)
    if settings.lines.model == "routes":
        return routes.solve(tables, settings, deadline)
    if not _has_offer(settings):
        return from_pool.solve(tables, settings, deadline)
    result = from_pool.solve(tables, settings, deadline.within(POOL_MODEL_SHARE * deadline.remaining))
    return top_up(result, tables, settings, deadline)


def warm_up_for(tables: Tables, settings: Settings) -> None:
    if settings.lines.model == "routes":
        routes.warm_up(tables, settings)
        return
    if settings.lines.model != "travel_time" or travel_time.needs_first_plan(tables):
        warm_up_pool_models()
    if settings.lines.model == "travel_time" or _has_offer(settings):
        warm_up_travel_time()


def warm_up() -> None:
    warm_up_pool_models()
    warm_up_travel_time()


def _has_offer(settings: Settings) -> bool:
    return bool(settings.fleet.offered_vehicles or settings.fleet.offered_hours)
