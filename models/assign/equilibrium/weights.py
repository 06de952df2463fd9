"""The equilibrium among a few responses, by Newton's method on their weights."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from transitplan.models.assign.costs import Crowding
from transitplan.models.assign.problem import Floats
from transitplan.models.common.deadline import Deadline
from transitplan.models.common.kernels import kernel

NEWTON_STEPS = 10
SWAPS = 20_000


# Products go through einsum: BLAS would start threads of its own, beyond those that the user allows.
@dataclass(frozen=True)
class Restricted:
    loads: Floats  # by response
    uncrowded_totals: Floats
    crowding: Crowding

    def balance(self, weights: Floats, tolerance: float, deadline: Deadline) -> Floats:
        for _ in range(NEWTON_STEPS):
            loads = self._combine(weights)
            totals = self.uncrowded_totals + np.einsum("rla,la->r", self.loads, self.crowding.costs(loads))
            if weights @ totals - totals.min() <= tolerance or deadline():
                break
            target = weights.copy()
            _balance_linear(self._jacobian(loads), totals, target, tolerance / 2)
            step = self._step(loads, target - weights)
            weights = (1 - step) * weights + step * target
        return weights

    def _combine(self, weights: Floats) -> Floats:
        return np.einsum("r,rla->la", weights, self.loads)

    def _jacobian(self, loads: Floats) -> Floats:
        """Row r: how weight on response r raises the total cost of each response."""
        rises = np.einsum("cla,rla->rca", self.crowding.slopes(loads), self.loads)
        return np.ascontiguousarray(np.einsum("rca,sca->rs", rises, self.loads))

    def _step(self, loads: Floats, direction: Floats) -> float:
        """How far moving weight in this direction still saves cost."""
        change, uncrowded = self._combine(direction), direction @ self.uncrowded_totals
        costs = self.crowding.costs  # brentq keeps its function in a cycle, which must not hold the responses

        def extra_cost(step: float) -> float:
            return float(uncrowded + (costs(loads + step * change) * change).sum())

        return brentq(extra_cost, 0, 1, rtol=1e-4, disp=False) if extra_cost(0) < 0 < extra_cost(1) else 1.0


@kernel
def _balance_linear(jacobian: Floats, totals: Floats, weights: Floats, tolerance: float) -> None:
    """Move weight from the dearest response in use to the cheapest, taking costs to be linear in it."""
    for _ in range(SWAPS):
        cheap, dear, highest = 0, 0, -np.inf
        for response in range(len(totals)):
            if totals[response] < totals[cheap]:
                cheap = response
            if weights[response] > 0 and totals[response] > highest:
                dear, highest = response, totals[response]
        saving = highest - totals[cheap]
        if saving <= tolerance:
            return
        slope = jacobian[cheap, cheap] + jacobian[dear, dear] - jacobian[cheap, dear] - jacobian[dear, cheap]
        moved = weights[dear] if slope * weights[dear] <= saving else saving / slope
        weights[cheap] += moved
        weights[dear] -= moved
        for response in range(len(totals)):
            totals[response] += moved * (jacobian[cheap, response] - jacobian[dear, response])
