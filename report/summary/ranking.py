"""Which plan the others are measured against, which wins, and which are shown in detail."""

from dataclasses import dataclass
from functools import cached_property

from transitplan.report.summary.measures import COST, TRAVEL, Measure
from transitplan.schemas.plan import Plan
from transitplan.schemas.score import frontier
from transitplan.schemas.settings.strategies import EXISTING
from transitplan.schemas.store.manifest import Ledger

USUAL_REFERENCES = (EXISTING, "sequential")


@dataclass(frozen=True)
class Ranking:
    plans: tuple[Plan, ...]

    @property
    def is_sweep(self) -> bool:
        return any(plan.varied for plan in self.plans)

    @cached_property
    def frontier(self) -> list[Plan]:
        return [self.named[name] for name in frontier({plan.name: plan.score for plan in self.plans})]

    @property
    def today(self) -> Plan | None:
        return self.named.get(EXISTING)

    @cached_property
    def reference(self) -> Plan:
        """Today's service or the usual way to plan; in a sweep the cheapest case."""
        usual = [self.named[name] for name in USUAL_REFERENCES if name in self.named]
        return (usual or (self.frontier if self.is_sweep else []) or list(self.plans))[0]

    @cached_property
    def fastest(self) -> Plan:
        return self._fastest_of(TRAVEL.ranked(self.plans) or list(self.plans))

    @cached_property
    def proposal(self) -> Plan:
        """The fastest other than today's service, if there is one."""
        planned = [plan for plan in self.plans if plan is not self.today]
        ranked = [plan for plan in TRAVEL.ranked(self.plans) if plan is not self.today]
        return self._fastest_of(ranked or planned or list(self.plans))

    def rival_on(self, measure: Measure) -> Plan | None:
        """Whom the winner is measured against: the reference if it is beaten, else the runner-up."""
        best = measure.best(self.plans)[:1]
        beaten = [plan for plan in self.plans if best and measure.difference(plan, best[0])]
        if any(plan is self.reference for plan in beaten):
            return self.reference
        return next(iter(measure.best(beaten)), None)

    @property
    def by_interest(self) -> list[Plan]:
        return _once(self.proposal, *self.yardsticks)

    @cached_property
    def yardsticks(self) -> list[Plan]:
        """All plans, starting with those that a reader would first hold another against."""
        rival = self.rival_on(TRAVEL) or self.reference
        return _once(self.reference, rival, self.fastest, *self.frontier, *self.plans)

    @property
    def ledgers(self) -> dict[str, Ledger]:
        """After each plan's last stage."""
        ledgers = ((plan.name, stage.passengers) for plan in self.plans for stage in plan.manifests.values())
        return {name: ledger for name, ledger in ledgers if ledger}

    @cached_property
    def named(self) -> dict[str, Plan]:
        return {plan.name: plan for plan in self.plans}

    def _fastest_of(self, plans: list[Plan]) -> Plan:
        """Among equals the cheapest, and then the reference."""
        tied = TRAVEL.best(plans) or plans
        return min(COST.best(tied) or tied, key=lambda plan: plan is not self.reference)


def _once(*plans: Plan) -> list[Plan]:
    return list({plan.name: plan for plan in plans}.values())
