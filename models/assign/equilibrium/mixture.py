"""Restricted simplicial decomposition: the flows are a weighted mean of the responses found so far.

With room for two responses, the flows so far and the newest, it is the Frank-Wolfe method.
"""

import numpy as np

from transitplan.models.assign.costs import Costs, Crowding
from transitplan.models.assign.equilibrium.weights import Restricted
from transitplan.models.assign.flows import Flows, loads_of, mix
from transitplan.models.common.deadline import Deadline


class Mixture:
    def __init__(self, first: Flows, room: int, uncrowded: Costs, crowding: Crowding) -> None:
        self._room = room
        self._uncrowded = uncrowded
        self._crowding = crowding
        self._responses = [first]
        self._weights = np.ones(1)

    def flows(self) -> Flows:
        return mix(self._responses, self._weights)

    def add(self, response: Flows, tolerance: float, deadline: Deadline) -> None:
        """Take the response in, and shift weight until those in use cost the same, within the tolerance."""
        if len(self._responses) == self._room:
            self._merge_lightest()
        responses = [*self._responses, response]
        restricted = Restricted(
            np.array([loads_of(flows) for flows in responses]),
            np.array([self._uncrowded.total(flows) for flows in responses]),
            self._crowding,
        )
        weights = restricted.balance(np.append(self._weights, 0), tolerance, deadline)
        self._responses = [responses[used] for used in np.flatnonzero(weights)]
        self._weights = weights[weights > 0] / weights.sum()

    def _merge_lightest(self) -> None:
        merged, kept = np.split(np.argsort(self._weights), [2])
        weight = self._weights[merged].sum()
        mean = mix([self._responses[one] for one in merged], self._weights[merged] / weight)
        self._responses = [mean, *(self._responses[one] for one in kept)]
        self._weights = np.append(weight, self._weights[kept])
