"""Limits as prices in passenger-minutes, which rise while a plan is beyond them (an augmented Lagrangian)."""

from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from transitplan.models.common.kernels import Array, kernel
from transitplan.models.common.periodic.routes import Route

HOURS, VEHICLES, COST = MEANS = range(3)
TOLERANCE = 1e-9

# All of these are shares of the passengers' total time.
FIRST_PRICE = 0.2  # of all the means: twice as many would about halve the waiting
WALL = 1000.0
STIFFNESS = 0.5  # times the root of the number of runs
LEAST_BREACH_PRICE, MOST_BREACH_PRICE = 0.02, 10.0  # over the number of runs
# How far prices follow each step of the search.
PRICE_STEP, BREACH_STEP, MOST_EXCESS_HEARD = 0.02, 1.02, 0.05
FEWEST_STEPS = 1000

R = TypeVar("R", bound=Route)


@dataclass(frozen=True, eq=False)
class Plan(Generic[R]):
    routes: tuple[R, ...]
    minutes: float  # of all passengers
    used: Array  # of each of the means
    breaches: float = 0  # of the rules, roughly in stops or trips
    drawbacks: float = 0  # whatever else counts against it, in passenger-minutes

    @property
    def objective(self) -> float:
        return self.minutes + self.drawbacks


class Tariff(NamedTuple):
    per_unit: Array  # one over each limit
    price: Array
    stiffness: float
    per_breach: float


@kernel
def charge(tariff: Tariff, hours: float, vehicles: float, cost: float) -> float:
    total = 0.0
    for means, used in enumerate((hours, vehicles, cost)):
        marginal = tariff.price[means] + tariff.stiffness * (used * tariff.per_unit[means] - 1)
        total += max(marginal, 0.0) ** 2
    return total / (2 * tariff.stiffness)


class Prices:
    def __init__(self, most: Array, minutes: float, runs: int, *, are_spent: bool = True) -> None:
        """`most` is infinite where there is no limit. Means that `are_spent` will all be wanted."""
        self.most, self._minutes, self._unit = most, minutes, minutes / runs
        self._is_hard = False
        price = np.where(
            np.arange(len(most)) == np.argmax(np.isfinite(most)), are_spent * FIRST_PRICE * minutes, 0.0
        )
        self.tariff = Tariff(
            1 / most, price, STIFFNESS * runs**0.5 * minutes, LEAST_BREACH_PRICE * self._unit
        )

    def excess(self, plan: Plan) -> float:
        """Over the limit that is passed furthest, as a share of it."""
        return max(float((plan.used * self.tariff.per_unit).max()) - 1 - TOLERANCE, 0)

    def allows(self, plan: Plan) -> bool:
        return not plan.breaches and not self.excess(plan)

    def rank(self, plan: Plan) -> tuple[float, float, float]:
        return plan.breaches, self.excess(plan), plan.objective

    def value(self, plan: Plan) -> float:
        tariff = self.tariff
        fine = self._unit if self._is_hard and self.excess(plan) else 0
        return plan.objective + charge(tariff, *plan.used) + tariff.per_breach * plan.breaches + fine

    def of_a_vehicle(self, used: Array) -> float:
        tariff = self.tariff
        return charge(tariff, *(used + np.eye(len(used))[VEHICLES])) - charge(tariff, *used)

    def follow(self, plan: Plan, progress: float) -> None:
        """`progress` is the share of the search that a move takes. A short one mends breaches sooner."""
        tariff, steps = self.tariff, min(max(progress * FEWEST_STEPS, 1), FEWEST_STEPS / 50)
        over = np.clip(plan.used * tariff.per_unit - 1, -MOST_EXCESS_HEARD, MOST_EXCESS_HEARD)
        per_breach = tariff.per_breach * BREACH_STEP ** (steps * (2 if plan.breaches else -1))
        self.tariff = tariff._replace(
            price=np.maximum(tariff.price + PRICE_STEP * tariff.stiffness * over, 0),
            per_breach=min(max(per_breach, LEAST_BREACH_PRICE * self._unit), MOST_BREACH_PRICE * self._unit),
        )

    def harden(self) -> None:
        """From now on the means are free up to their limits, and nothing is worth passing those."""
        self._is_hard = True
        self.tariff = self.tariff._replace(
            price=np.zeros(len(self.most)),
            stiffness=WALL * self._minutes,
            per_breach=MOST_BREACH_PRICE * self._unit,
        )
