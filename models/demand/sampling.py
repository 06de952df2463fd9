"""Few pairs in place of many, with the same totals and journey lengths in expectation.

A pair is kept with a chance in proportion to its passengers, who are then divided by that chance (Horvitz and
Thompson). The draw is systematic: along pairs in order of origin and length, every origin and every band of
lengths gets its share of the sample to within one pair.
"""

import numpy as np

from transitplan.models.assign.problem import Floats

GOLDEN_RATIO = (5**0.5 - 1) / 2


def sampled(passengers: Floats, each_stands_for: Floats, draw: int = 0) -> Floats:
    """The passengers of the sample, and 0 for the others. Pairs above `each_stands_for` stay as they are."""
    chances = np.divide(passengers, each_stands_for, where=passengers > 0, out=np.zeros(len(passengers)))
    is_sure = chances >= 1
    reached = np.floor(np.cumsum(np.where(is_sure, 0, chances)) + (draw + 1) * GOLDEN_RATIO % 1)
    return np.where(is_sure, passengers, np.where(np.diff(reached, prepend=0) > 0, each_stands_for, 0))


def thinned(
    passengers: Floats, origin: np.ndarray, destination: np.ndarray, pairs: float, least: int
) -> Floats:
    """About so many `pairs`, and more so that each stop has `least` at either end."""
    if np.count_nonzero(passengers) <= pairs:
        return passengers
    leaving, arriving = (np.bincount(end, passengers)[end] for end in (origin, destination))
    return sampled(passengers, np.minimum(passengers.sum() / pairs, np.minimum(leaving, arriving) / least))
