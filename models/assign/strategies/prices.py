"""The costs as the search reads them: all it needs of a segment lies together in memory."""

from typing import NamedTuple

import numpy as np

from transitplan.models.assign.costs import Costs
from transitplan.models.assign.problem import Floats, Network

SEGMENT = np.dtype(
    [
        ("boarding_cost", "f8"),  # to board at its start, ride it, and alight somewhere; or infinite
        ("staying_cost", "f8"),  # to stay on board at its start and ride it; infinite where nobody can
        ("frequency", "f8"),
        ("stop", "u4"),
        ("platform", "u4"),
        ("arrival", "u4"),  # the place of its start among the arrivals
        ("may_alight", "?"),  # at its start
    ],
    align=True,
)


class Prices(NamedTuple):
    segments: np.ndarray  # by call
    walk: Floats
    wait: float  # to be divided by the combined frequency


def prices_of(network: Network, costs: Costs) -> Prices:
    nobody_stays = network.is_first | network.is_zone[network.call_stop]
    segments = np.zeros(len(network.call_stop), SEGMENT)
    segments["boarding_cost"] = np.where(network.may_board, costs.board + costs.ride + costs.alight, np.inf)
    segments["staying_cost"] = np.where(nobody_stays, np.inf, costs.dwell + costs.ride)
    segments["frequency"] = network.frequency
    segments["may_alight"] = network.may_alight
    segments["stop"] = network.call_stop
    segments["platform"] = network.call_platform
    segments["arrival"][network.arrivals.members] = np.arange(len(network.arrivals.members))
    return Prices(segments, costs.walk, costs.wait_weight * network.wait_factor)
