"""Passengers that reproduce the counts, and stay near the prior where the counts say nothing."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from transitplan.models.assign.problem import Floats


@dataclass(frozen=True)
class Equations:
    shares: sparse.csr_array  # by equation and pair
    targets: Floats
    weights: Floats
    is_total: np.ndarray  # the equations that add up to all boardings, which are met exactly
    is_share: np.ndarray  # those whose target is a share of all journeys

    def keeping(self, group: np.ndarray, sizes: Floats, weight: float) -> "Equations":
        """With more, which hold groups of pairs to sizes in these proportions."""
        count = len(sizes)
        return Equations(
            sparse.vstack([self.shares, indicator(group, count)], format="csr"),
            np.concatenate([self.targets, sizes / (sizes.sum() or 1)]),
            np.concatenate([self.weights, np.full(count, weight)]),
            np.concatenate([self.is_total, np.zeros(count, bool)]),
            np.concatenate([self.is_share, np.ones(count, bool)]),
        )


def fitted(passengers: Floats, equations: Equations, rounds: int) -> Floats:
    """The likeliest for Poisson counts, by expectation maximisation (Vardi; Richardson and Lucy).

    Each round multiplies a pair by the mean of counted over modelled in the equations that it enters. Counts
    that contradict each other do no harm, and nothing becomes negative.
    """
    used = np.flatnonzero(passengers)
    shares = equations.shares[:, used]
    weighted = sparse.csr_array(shares.T * equations.weights)
    reach, values = weighted.sum(axis=1), passengers[used]
    for _ in range(rounds):
        targets = equations.targets * np.where(equations.is_share, values.sum(), 1)
        values = values * ratio(weighted @ ratio(targets, shares @ values), reach)
    modelled = (shares @ values)[equations.is_total].sum()
    result = np.zeros(len(passengers))
    result[used] = values * (equations.targets[equations.is_total].sum() / modelled if modelled else 0)
    return result


def indicator(group: np.ndarray, groups: int) -> sparse.csr_array:
    """By group and item."""
    return sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))), shape=(groups, len(group)))


def ratio(above: Floats, below: Floats) -> Floats:
    """0 where there is nothing to divide by."""
    return np.divide(above, below, where=below > 1e-12, out=np.zeros(len(below)))
