"""The measures of a score: their names, units and which way is better."""

from collections.abc import Sequence
from dataclasses import dataclass

from transitplan.report.wording import relative_change, signed
from transitplan.schemas.plan import Plan


@dataclass(frozen=True)
class Measure:
    field: str
    label: str
    unit: str
    digits: int
    prize: str = ""
    """What the best plan has; empty where no plan is called best."""
    is_share: bool = False
    more_is_better: bool = False

    def of(self, plan: Plan) -> float | None:
        """As it is shown, so that plans which look equal are equal."""
        value = getattr(plan.score, self.field)
        return None if value is None else round(value * (100 if self.is_share else 1), self.digits)

    def text(self, plan: Plan) -> str:
        value = self.of(plan)
        return "\N{EN DASH}" if value is None else self.format(value) + "%" * self.is_share

    def format(self, value: float) -> str:
        return f"{value:,.{self.digits}f}"

    def difference(self, plan: Plan, reference: Plan) -> float:
        value, before = self.of(plan), self.of(reference)
        return 0 if value is None or before is None else value - before

    def change(self, plan: Plan, reference: Plan) -> str:
        """Shares change by points, all else by per cent. Empty where nothing changes."""
        if not (difference := self.difference(plan, reference)):
            return ""
        if self.is_share:
            size = self.format(abs(difference))
            return signed(f"{size} point{'s' * (size != '1')}", difference)
        return relative_change(getattr(plan.score, self.field), getattr(reference.score, self.field))

    def best(self, plans: Sequence[Plan]) -> list[Plan]:
        values = [value for plan in plans if (value := self.of(plan)) is not None]
        top = (max if self.more_is_better else min)(values, default=None)
        return [plan for plan in plans if values and self.of(plan) == top]


TRAVEL = Measure("travel_minutes", "Travel time", "min", 2, "Shortest journeys")
COST = Measure("cost", "Cost", "units", 0, "Lowest cost")
VEHICLES = Measure("vehicles", "Fleet", "vehicles", 0, "Smallest fleet")
DIRECT = Measure("direct_share", "Direct", "of journeys", 1, "Most direct journeys", True, True)
PEAK_LOAD = Measure("peak_load_factor", "Peak load", "of places", 0, "Least crowding", True)
RUN_TIME = Measure("seconds", "Run time", "s", 1)
TRAVEL_PARTS = (
    Measure("wait_minutes", "Waiting", "min", 2),
    Measure("ride_minutes", "Riding", "min", 2),
    Measure("transfer_minutes", "Transfers", "min", 2),
)
MEASURES = (
    TRAVEL,
    *TRAVEL_PARTS,
    Measure("assigned_minutes", "As assigned", "min", 2),
    COST,
    Measure("lines", "Lines", "", 0),
    VEHICLES,
    DIRECT,
    PEAK_LOAD,
    RUN_TIME,
)


def known_measures(plans: Sequence[Plan]) -> list[Measure]:
    return [measure for measure in MEASURES if measure.best(plans)]
