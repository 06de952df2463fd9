"""A whole service day: the strategy plans its busiest period, and the others keep those routes."""

from transitplan.schemas.request import Strategy
from transitplan.schemas.settings import Settings
from transitplan.schemas.store.chain import Chain
from transitplan.tasks.periods import busiest_period, has_periods, other_periods
from transitplan.tasks.pipeline import (
    design_network,
    join_periods,
    plan_lines,
    plan_short_turns,
    plan_timetable,
    route_passengers,
)
from transitplan.tasks.running.job import Period
from transitplan.tasks.wiring.branches import branch, side_by_side


def whole_day(strategy: Strategy, scenario: Chain, settings: Settings) -> Chain:
    network = design_network(scenario, settings).keeping_all()
    if not has_periods(network, settings):
        return join_periods(strategy(network, settings), settings, periods={})
    name, at_peak = busiest_period(network, settings)
    busiest = strategy(network, at_peak)
    others = other_periods(busiest, settings)
    planned = side_by_side(lambda other: period(other, busiest, others[other]), list(others))
    periods = {name: Period(busiest, at_peak), **dict(zip(others, planned, strict=True))}
    return join_periods(busiest, settings, periods=periods)


def period(name: str, busiest: Chain, settings: Settings) -> Period:
    with branch(name):
        lines = plan_lines(busiest.before("lines"), settings, start=busiest.before("route"))
        routes = route_passengers(lines, settings)
        timetable = plan_timetable(routes, settings)
        return Period(plan_short_turns(timetable, settings), settings)
