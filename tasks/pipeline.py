"""A Prefect task for each stage. Each takes a plan so far, as references to artifacts, and returns it
with its own stage's artifact added; an earlier result of that stage, and all after it, is dropped."""

from collections.abc import Mapping
from typing import Any

from transitplan.schemas.score import Score
from transitplan.schemas.settings import Settings
from transitplan.schemas.settings.overrides import override
from transitplan.schemas.store.chain import Chain
from transitplan.tasks.running.job import Period
from transitplan.tasks.scoring import score
from transitplan.tasks.wiring.shared_tasks import run_stage, score_task, stage_task


def adjusted(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """The settings with changes by dotted key, as `--set` makes them."""
    return override(settings, changes, "the strategy")


@stage_task("design")
def design_network(scenario: Chain, settings: Settings) -> Chain:
    """The stops and links to build."""
    return run_stage("design", scenario, settings)


@stage_task("lines")
def plan_lines(network: Chain, settings: Settings, start: Chain | None = None) -> Chain:
    """Lines and their frequencies. `start` has lines to improve, and perhaps their assigned loads."""
    return run_stage("lines", network, settings, start=start)


@stage_task("route")
def route_passengers(lines: Chain, settings: Settings) -> Chain:
    """The event-activity network of the lines, with the passengers on it."""
    return run_stage("route", lines, settings)


@stage_task("timetable")
def plan_timetable(routes: Chain, settings: Settings, start: Chain | None = None) -> Chain:
    """A time for every event. `start` has a timetable for the same routes, and the result is no worse."""
    return run_stage("timetable", routes, settings, start=start)


@stage_task("short-turn")
def plan_short_turns(timetable: Chain, settings: Settings) -> Chain:
    """Metro services that turn early or skip stops."""
    return run_stage("short-turn", timetable, settings)


@stage_task("assign")
def assign_passengers(service: Chain, settings: Settings) -> Chain:
    """The loads at equilibrium. It needs lines, but no timetable."""
    return run_stage("assign", service, settings)


@stage_task("day")
def join_periods(busiest: Chain, settings: Settings, periods: Mapping[str, Period]) -> Chain:
    """The trips of the whole day, from the plans of its periods."""
    return run_stage("day", busiest, settings, periods=periods)


@stage_task("blocks")
def plan_blocks(trips: Chain, settings: Settings) -> Chain:
    """The vehicle that runs each trip."""
    return run_stage("blocks", trips, settings)


@score_task
def score_plan(plan: Chain, settings: Settings) -> Score:
    """The measures by which all strategies are compared."""
    return score(plan, settings)
