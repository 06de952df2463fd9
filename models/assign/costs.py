"""What waiting, walking, boarding and riding cost, in perceived minutes."""

from typing import NamedTuple

import numpy as np

from transitplan.models.assign.flows import Flows
from transitplan.models.assign.problem import Floats, Problem
from transitplan.schemas.errors import Fault, InputError

MOST_DIGITS = 100  # of a crowding cost, so that its products stay finite


class Costs(NamedTuple):
    board: Floats  # by call
    ride: Floats  # to the next call
    dwell: Floats  # for those who stay on board
    walk: Floats
    alight: float
    wait_weight: float

    def total(self, flows: Flows) -> float:
        on_lines = (
            self.board * flows.boardings
            + self.ride * flows.riders
            + self.dwell * (flows.riders - flows.boardings)
            + self.alight * flows.alightings
        )
        waiting = self.wait_weight * flows.wait_minutes[0]
        return float(on_lines.sum() + (self.walk * flows.walkers).sum() + waiting)

    def plus(self, crowding: Floats) -> "Costs":
        return self._replace(board=self.board + crowding[0], ride=self.ride + crowding[1])


def uncrowded_costs(problem: Problem) -> Costs:
    settings, calls = problem.settings, problem.calls
    return Costs(
        board=np.full(len(calls), float(settings.boarding_penalty_minutes)),
        ride=settings.ride_weight * calls["segment_minutes"].to_numpy(),
        dwell=settings.ride_weight * calls["dwell_minutes"].to_numpy(),
        walk=settings.walk_weight * problem.network.walk_minutes,
        alight=float(settings.alight_minutes),
        wait_weight=float(settings.wait_weight),
    )


class Crowding:
    """Loads have two rows, boardings and riders, and so have the costs: of boarding and of riding."""

    def __init__(self, problem: Problem) -> None:
        _require_finite_costs(problem)
        shape = problem.settings.crowding_costs
        self._capacity = problem.calls["capacity"].to_numpy()
        self._exponent = shape.exponent
        self._weights = np.array([[shape.boarding_weight], [shape.riding_weight]], float)
        self._counts = np.array(
            [[shape.boarding_share, 1 - shape.boarding_share], [shape.boarder_factor - 1, 1]], float
        )

    def costs(self, loads: Floats) -> Floats:
        return self._weights * self._felt(loads) ** self._exponent

    def slopes(self, loads: Floats) -> Floats:
        """The derivatives, by cost, load and call."""
        growth = self._weights * self._exponent * self._felt(loads) ** (self._exponent - 1) / self._capacity
        return growth[:, None, :] * self._counts[:, :, None]

    def _felt(self, loads: Floats) -> Floats:
        return np.maximum(np.einsum("cl,la->ca", self._counts, loads), 0) / self._capacity


def _require_finite_costs(problem: Problem) -> None:
    passengers, places = problem.demand.passengers.sum(), problem.calls["capacity"].min()
    if passengers > places * 10 ** (MOST_DIGITS / problem.settings.crowding_costs.exponent):
        cause = f"crowding cannot be priced with {passengers:g} passengers and a line of {places:g} places"
        raise InputError(Fault(cause, "Check the capacities, or set assignment.crowding to false."))
