"""The vehicles and hours that a plan had, and those that it uses."""

from collections.abc import Sequence
from typing import NamedTuple

from transitplan.report.summary.measures import COST, DAY_HOURS, DAY_VEHICLES, HOURS, KM, VEHICLES, Measure
from transitplan.report.wording import counted, listing, per_period, percent
from transitplan.schemas.plan import Plan
from transitplan.schemas.settings.strategies import EXISTING

# A timetable's own running and standing times move the hours a little from those that were planned.
HOURS_ALIKE = 0.005


class Given(NamedTuple):
    vehicles: int | None
    hours: float | None


def given(plan: Plan) -> Given:
    """Its offer, or else the user's limits. Today's service is held to neither."""
    if plan.name == EXISTING:
        return Given(None, None)
    fleet = plan.settings.fleet
    return Given(fleet.offered_vehicles or plan.settings.fleet_limit, fleet.offered_hours or fleet.hours)


def any_given(plans: Sequence[Plan]) -> bool:
    return any(any(given(plan)) for plan in plans)


def main_means(plan: Plan) -> tuple[Measure, Measure]:
    """Vehicles and hours: for the day where that was planned, else for the planning period."""
    return (VEHICLES, HOURS) if DAY_HOURS.of(plan) is None else (DAY_VEHICLES, DAY_HOURS)


def excess(plan: Plan, other: Plan) -> list[str]:
    """The means of which it uses more than the other."""
    vehicles, hours = main_means(plan)
    more_hours = hours.difference(plan, other) > HOURS_ALIKE * (hours.of(other) or 0)
    return ["vehicles"] * (vehicles.difference(plan, other) > 0) + ["vehicle hours"] * more_hours


def needs(plan: Plan, other: Plan | None = None) -> str:
    """A clause such as `needs 9 vehicles (1 fewer) and 8.0 vehicle hours an hour (the same)`."""
    (vehicles, hours), amounts = main_means(plan), []
    if (count := vehicles.of(plan)) is not None:
        amounts.append(counted(count, "vehicle") + _against(vehicles, plan, other))
    if hours.of(plan) is not None:
        span = "in the day" if hours is DAY_HOURS else per_period(plan)
        amounts.append(f"{hours.text(plan)} vehicle hours {span}{_against(hours, plan, other)}")
    if hours is HOURS and KM.of(plan) is not None:
        amounts.append(f"{KM.text(plan)} km{_against(KM, plan, other)}")
    clauses = [f"needs {listing(amounts)}"] if amounts else []
    if other and hours is HOURS and COST.compares(plan, other):
        clauses.append(f"costs {_more_or_less(COST, plan, other, 'less')}")
    return (", and " if amounts[1:] else " and ").join(clauses)


def _against(measure: Measure, plan: Plan, other: Plan | None) -> str:
    return (
        f" ({_more_or_less(measure, plan, other, 'fewer')})"
        if other and measure.compares(plan, other)
        else ""
    )


def _more_or_less(measure: Measure, plan: Plan, other: Plan, less: str) -> str:
    if not (extra := measure.difference(plan, other)):
        return "the same"
    value, before = measure.exactly(plan) or 0, measure.exactly(other)
    is_count = measure in (VEHICLES, DAY_VEHICLES)
    size = percent(abs(value / before - 1)) if before and not is_count else measure.format(abs(extra))
    return f"{size} {'more' if extra > 0 else less}"
