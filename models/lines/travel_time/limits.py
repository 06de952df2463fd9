"""The means that a search may use, and what to say when they are not enough."""

import numpy as np

from transitplan.models.common.kernels import Array
from transitplan.models.common.periodic.prices import TOLERANCE, Plan
from transitplan.models.lines.means import Means
from transitplan.models.lines.travel_time.itineraries import PlannedRoute
from transitplan.models.lines.travel_time.problem import Problem
from transitplan.schemas.errors import OutOfTimeError
from transitplan.schemas.settings import Settings


def hard_limits(settings: Settings) -> Array:
    """On hours, vehicles and cost."""
    limits = settings.fleet.hours, settings.fleet_limit, settings.lines.max_cost
    return np.array([limit or np.inf for limit in limits], np.float64)


def offered_limits(settings: Settings, usual: Means | None = None) -> Array:
    """The `usual` means count where there is neither a limit nor an offer."""
    offer = settings.fleet.offered_hours, settings.fleet.offered_vehicles, None
    most = np.minimum(hard_limits(settings), [offered or np.inf for offered in offer])
    if usual and np.isinf(most).all():
        return np.array([usual.hours or np.inf, usual.vehicles or np.inf, np.inf])
    return most


def require_within_limits(plan: Plan[PlannedRoute], problem: Problem) -> None:
    """The plan is the one that came nearest, which tells what would do."""
    hours, vehicles, cost = plan.used
    if broken := " and ".join(problem.rules.broken(plan.routes)):
        raise OutOfTimeError(f"No plan that keeps {broken} was found. Loosen that, or raise --time-limit.")
    if (plan.used > hard_limits(problem.settings) * (1 + TOLERANCE)).any():
        raise OutOfTimeError(
            "No plan within the limits was found that keeps the rules and gives everybody a journey. "
            f"One would do with {vehicles:,.0f} vehicles, {np.ceil(hours * 10) / 10:,.1f} vehicle hours and "
            f"a cost of {np.ceil(cost):,.0f}. Raise fleet.vehicles, fleet.hours or lines.max_cost to that."
        )
