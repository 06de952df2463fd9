"""The strategies: three ways to wire the stages. The settings choose each stage's model."""

from collections.abc import Sequence
from functools import partial

from transitplan.schemas.errors import Fault, InputError
from transitplan.schemas.request import Case, Changes, Strategy
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.chain import Chain
from transitplan.tasks.crowding import has_planned_lines, is_same_service, overload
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
    if has_planned_lines(lines):
        lines = corrected(lines, network, settings)
    routes = route_passengers(lines, settings)
    timetable = plan_timetable(routes, settings)
    service = plan_short_turns(timetable, settings)
    return assign_passengers(service, settings)


def corrected(lines: Chain, network: Chain, settings: Settings) -> Chain:
    """The least overloaded of the lines and their corrections."""
    seconds = CORRECTION_SHARE * settings.search.time_limit_seconds
    brief = adjusted(settings, {"search.time_limit_seconds": seconds})
    overloads = []
    for number in range(MOST_CORRECTIONS + 1):
        with labelled_as(f"crowding {number + 1}"):
            # A team's rules for the loads judge the final plan, not one that is about to be corrected.
            loads = assign_passengers(lines, adjusted(brief, {"expectations": ()}))
            overloads.append((excess := overload(loads), lines))
            if not excess or number == MOST_CORRECTIONS:
                break
            lines = plan_lines(network, brief, start=loads)
            if is_same_service(lines, loads):
                break
    return min(overloads, key=lambda each: each[0])[1]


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
