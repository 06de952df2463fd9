"""The strategies: three ways to wire the stages. The settings choose each stage's model."""

from collections.abc import Sequence
from functools import partial

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.request import Case, Changes, Strategy
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.chain import Chain
from transitplan.tasks.crowding import has_planned_lines, is_overloaded, is_same_service
from transitplan.tasks.pipeline import (
    adjusted,
    assign_passengers,
    design_network,
    plan_lines,
    plan_short_turns,
    plan_timetable,
    route_passengers,
)
from transitplan.tasks.wiring.branches import labelled_as

MOST_CORRECTIONS = 3
CORRECTION_SHARE = 0.25  # of the time limit


def sequential(scenario: Chain, settings: Settings) -> Chain:
    """Each stage once. With other models, this is also `existing`, `retimed` and `transfers`."""
    network = design_network(scenario, settings)
    lines = plan_lines(network, settings)
    routes = route_passengers(lines, settings)
    timetable = plan_timetable(routes, settings)
    service = plan_short_turns(timetable, settings)
    return assign_passengers(service, settings)


def iterated(scenario: Chain, settings: Settings, simpler: Sequence[Changes]) -> Chain:
    """Also `timepass`. It starts from the timetables of the simpler strategies, which it shares with them."""
    network = design_network(scenario, settings)
    lines = plan_lines(network, settings)
    routes = route_passengers(lines, settings)
    start = None
    for changes in simpler:
        start = plan_timetable(routes, adjusted(settings, changes), start=start)
    timetable = plan_timetable(routes, settings, start=start)
    service = plan_short_turns(timetable, settings)
    return assign_passengers(service, settings)


def integrated(scenario: Chain, settings: Settings) -> Chain:
    """Lines for the least travel time, corrected until the passengers' own choices overload none."""
    network = design_network(scenario, settings)
    lines = plan_lines(network, settings)
    seconds = CORRECTION_SHARE * settings.search.time_limit_seconds
    brief = adjusted(settings, {"search.time_limit_seconds": seconds})
    for number in range(MOST_CORRECTIONS if has_planned_lines(lines) else 0):
        with labelled_as(f"crowding {number + 1}"):
            # A team's rules for the loads judge the final plan, not one that is about to be corrected.
            loads = assign_passengers(lines, adjusted(brief, {"expectations": ()}))
            if not is_overloaded(loads):
                break
            lines = plan_lines(network, brief, start=loads)
            if is_same_service(lines, loads):
                break
    routes = route_passengers(lines, settings)
    timetable = plan_timetable(routes, settings)
    service = plan_short_turns(timetable, settings)
    return assign_passengers(service, settings)


def own_strategy(strategy: Strategy, scenario: Chain, settings: Settings) -> Chain:
    plan: object = strategy(scenario, settings)
    if not isinstance(plan, Chain):
        problem = f"the strategy {getattr(strategy, '__name__', 'of your own')} returned {plan!r:.60}"
        raise InputError(Fault(problem, "Return the result of its last task."))
    return plan


def strategy_of(case: Case) -> Strategy:
    if case.strategy:
        return partial(own_strategy, case.strategy)
    if case.settings.lines.model == "travel_time":
        return integrated
    return partial(iterated, simpler=case.simpler) if case.simpler else sequential
