"""One day out of the periods' timetables, within the means."""

from collections.abc import Mapping
from copy import copy

import pandas as pd

from transitplan.models.common.deadline import Deadline
from transitplan.models.day.balance import Balance
from transitplan.models.day.checking import broken_promises, exceeded, vehicles_for
from transitplan.models.day.draft import Draft
from transitplan.models.day.hourly import Scored, score_day
from transitplan.models.day.means import Budget, budgets, offered_vehicles
from transitplan.models.day.output import day_tables, riding_round
from transitplan.models.day.overrides import keeps_frequencies
from transitplan.models.day.periods import Outline
from transitplan.models.day.repair import hold_to_fleet
from transitplan.models.day.schedules import leaves_gap, with_schedule
from transitplan.schemas.errors import CheckFailedError, InfeasibleError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import line_patterns
from transitplan.schemas.views.trips import timetabled_trips

Plan = tuple[Tables, Settings]
Day = dict[str, pd.DataFrame]


class Joining:
    def __init__(
        self, outline: Outline, tables: Tables, settings: Settings, plans: Mapping[str, Plan]
    ) -> None:
        self.outline, self.tables, self.settings = outline, tables, settings
        self.plans = [plans.get(period.name, plans[outline.busiest.name]) for period in outline.periods]
        self.cycles = [_one_cycle(*plan) for plan in self.plans]
        self.draft = Draft(outline, self.cycles, tables, settings)
        self.budgets = [] if keeps_frequencies(settings) else budgets(outline, settings)
        self._riders = _riders(plans[outline.busiest.name][0])
        # A period that could not do with its offer has said so. Dropping its trips would not mend that.
        self.vehicles = max(offered_vehicles(outline, settings) or 0, self.draft.vehicles_of_periods())
        if settings.fleet_limit and not keeps_frequencies(settings):
            self.vehicles = min(self.vehicles, settings.fleet_limit)

    def periodic_day(self, deadline: Deadline) -> Day:
        day = self._periodic(self.budgets, deadline)
        self._refuse_unless_within_limits(day)
        if broken := self._broken(day):
            raise CheckFailedError(f"the day failed its check: {'; '.join(broken[:5])}")
        return day

    def best_day(self, deadline: Deadline) -> tuple[Day, Scored]:
        """A period's short-turn schedule is taken if it keeps every promise and the day scores better."""
        day = self.periodic_day(deadline)
        best, taken = (day, self._score(day)), list[Plan]()
        for period, plan in zip(self.outline.periods, self.plans, strict=True):
            is_scheduled = (
                len(plan[0].get("services", ())) and plan[1].short_turn.start == period.window.start
            )
            other = self._scheduled(day, [*taken, plan], deadline) if is_scheduled else None
            if other and (scored := self._score(other)).travel_minutes < best[1].travel_minutes:
                best, taken = (other, scored), [*taken, plan]
        return best

    def _periodic(self, within: list[Budget], deadline: Deadline) -> Day:
        draft = copy(self.draft)
        draft.streams = list(draft.streams)
        balance = Balance(draft, within, self._riders)
        balance.save()
        hold_to_fleet(balance, self.vehicles, deadline)
        balance.save()
        balance.spend(self.vehicles)
        day = day_tables(draft)
        return day | {"trips": riding_round(day, draft, self.tables, self.settings)}

    def _scheduled(self, periodic: Day, plans: list[Plan], deadline: Deadline) -> Day | None:
        """The hours that the schedules need beyond the day's are saved elsewhere."""
        day = _with_schedules(periodic, plans)
        if over := {
            budget: hours - budget.hours for budget, hours in exceeded(day, self.budgets, self.tables)
        }:
            tighter = [
                budget._replace(hours=budget.hours - 2 * over.get(budget, 0)) for budget in self.budgets
            ]
            periodic = self._periodic(tighter, deadline)
            day = _with_schedules(periodic, plans)
        fits = (
            not exceeded(day, self.budgets, self.tables)
            and vehicles_for(day, self.tables, self.settings) <= self.vehicles
        )
        sound = (
            fits and not self._broken(day) and not any(leaves_gap(periodic, day, plan[1]) for plan in plans)
        )
        return day if sound else None

    def _broken(self, day: Day) -> list[str]:
        return broken_promises(day, self.outline, self.cycles, self.tables, self.settings)

    def _score(self, day: Day) -> Scored:
        return score_day(day, self.outline, self.tables, self.settings)

    def _refuse_unless_within_limits(self, day: Day) -> None:
        remedy = "or withdraw routes with lines.forbid, as their first and last trips must match today's"
        for budget, hours in exceeded(day, self.budgets, self.tables):
            if budget.setting:
                raise InfeasibleError(
                    f"The day's trips take {hours:,.1f} vehicle hours where {budget.setting} allows "
                    f"{budget.hours:,.1f}. Raise it, {remedy}."
                )
        limit = None if keeps_frequencies(self.settings) else self.settings.fleet_limit
        if limit and (vehicles := vehicles_for(day, self.tables, self.settings)) > limit:
            raise InfeasibleError(
                f"The day's trips need {vehicles} vehicles, and fleet.vehicles allows {limit}. "
                f"Raise it, {remedy}."
            )


def _one_cycle(plan: Tables, settings: Settings) -> Tables:
    """The periodic trips of one planning period, also of lines that `short-turn` has scheduled."""
    if len(plan.get("services", ())):
        plan = {name: rows for name, rows in plan.items() if name != "services"} | line_patterns(
            plan, settings
        )
    return timetabled_trips(plan, settings, (0, settings.period_minutes))


def _with_schedules(day: Day, plans: list[Plan]) -> Day:
    for plan in plans:
        day = with_schedule(day, *plan)
    return day


def _riders(plan: Tables) -> pd.Series:
    """By line: as assigned. Else frequency stands in, which grows with the square root of the riders."""
    lines = plan["lines"].set_index("line_id")
    if "boardings" not in plan:
        return lines["trips_per_hour"] ** 2
    riders = plan["boardings"].groupby("line_id")["boardings"].sum().reindex(lines.index, fill_value=0)
    return (riders + 1) / (2 - lines["one_way"])
