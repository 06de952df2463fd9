"""The measures of a score: their names, units and which way is better."""

from collections.abc import Sequence
from dataclasses import dataclass

from transitplan.report.wording import DASH, relative_change, signed
from transitplan.schemas.plan import Plan
from transitplan.schemas.score import common_measure

# What depends on how journeys were measured.
OF_JOURNEYS = (
    *("travel_minutes", "wait_minutes", "ride_minutes", "walk_minutes", "transfer_minutes"),
    *("direct_share", "capped_share"),
)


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
    stage: str = ""
    """The stage among whose figures it is, if not in the score."""

    def exactly(self, plan: Plan) -> float | None:
        if not self.stage:
            return getattr(plan.score, self.field)
        return plan.manifests[self.stage].figures.get(self.field) if self.stage in plan.manifests else None

    def of(self, plan: Plan) -> float | None:
        """As it is shown, so that plans which look equal are equal."""
        value = self.exactly(plan)
        return None if value is None else round(value * (100 if self.is_share else 1), self.digits)

    def text(self, plan: Plan) -> str:
        value = self.of(plan)
        return DASH if value is None else self.format(value) + "%" * self.is_share

    def format(self, value: float) -> str:
        return f"{value:,.{self.digits}f}"

    def compares(self, plan: Plan, reference: Plan) -> bool:
        """Whether both have it, measured alike."""
        alike = self.field not in OF_JOURNEYS or plan.score.measure == reference.score.measure
        return alike and None not in (self.of(plan), self.of(reference))

    def difference(self, plan: Plan, reference: Plan) -> float:
        return (self.of(plan) or 0) - (self.of(reference) or 0) if self.compares(plan, reference) else 0

    def change(self, plan: Plan, reference: Plan) -> str:
        """Shares change by points, all else by per cent. Empty where nothing changes."""
        if not (difference := self.difference(plan, reference)):
            return ""
        if self.is_share:
            size = self.format(abs(difference))
            return signed(f"{size} point{'s' * (size != '1')}", difference)
        return relative_change(self.exactly(plan) or 0, self.exactly(reference) or 0)

    def ranked(self, plans: Sequence[Plan]) -> list[Plan]:
        """Those that may be held against each other on it."""
        common = common_measure(plan.score for plan in plans) if self.field in OF_JOURNEYS else None
        return [plan for plan in plans if self.of(plan) is not None and common in (None, plan.score.measure)]

    def best(self, plans: Sequence[Plan]) -> list[Plan]:
        ranked = self.ranked(plans)
        top = (max if self.more_is_better else min)((self.of(plan) or 0 for plan in ranked), default=None)
        return [plan for plan in ranked if self.of(plan) == top]


TRAVEL = Measure("travel_minutes", "Travel time", "min", 2, "Shortest journeys")
DIRECT = Measure("direct_share", "Direct", "of journeys", 1, "Most direct journeys", True, True)
CAPPED = Measure("capped_share", "No journey", "within the cap", 1, is_share=True)
PEAK_LOAD = Measure("peak_load_factor", "Peak load", "of places", 0, "Least crowding", True)
TRAVEL_PARTS = (
    Measure("wait_minutes", "Waiting", "min", 2),
    Measure("ride_minutes", "Riding", "min, with walks", 2),
    Measure("transfer_minutes", "Transfers", "min", 2),
)
WALK = Measure("walk_minutes", "Walking", "min, of riding", 2)
ASSIGNED = Measure("assigned_minutes", "As assigned", "min", 2)
FOR_PASSENGERS = (TRAVEL, *TRAVEL_PARTS[:2], WALK, TRAVEL_PARTS[2], ASSIGNED, DIRECT, CAPPED, PEAK_LOAD)

VEHICLES = Measure("vehicles", "Fleet", "vehicles", 0, "Smallest fleet")
HOURS = Measure("vehicle_hours", "Vehicle hours", "in service", 1, "Fewest hours")
KM = Measure("vehicle_km", "Distance", "vehicle km", 0)
COST = Measure("cost", "Cost", "units", 0, "Lowest cost")
DAY_VEHICLES = Measure("day_vehicles", "Day's fleet", "vehicles", 0, "Smallest fleet")
DAY_HOURS = Measure("day_hours", "Day's hours", "in service", 0, "Fewest hours", stage="day")
RUN_TIME = Measure("seconds", "Run time", "s", 1)
OF_MEANS = (VEHICLES, HOURS, KM, COST, Measure("lines", "Routes", "", 0), DAY_VEHICLES, DAY_HOURS, RUN_TIME)


def known_measures(measures: Sequence[Measure], plans: Sequence[Plan]) -> list[Measure]:
    """Walks and capped journeys get no column where there are none, and a planned day has its own means."""
    idle = [measure for measure in (WALK, CAPPED) if not any(map(measure.of, plans))]
    idle += [VEHICLES, HOURS] * all(DAY_HOURS.of(plan) is not None for plan in plans)
    return [measure for measure in measures if measure.ranked(plans) and measure not in idle]
