"""Who would travel where if only the stops' sizes and distances mattered: a gravity model."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from transitplan.models.assign.problem import Floats
from transitplan.models.demand.sampling import sampled

CANDIDATES = 120_000
LEAST_CANDIDATES = 12  # of a stop, at either end
# Few ride for a shorter distance than this.
WALKING_KM = 0.8
BALANCING_ROUNDS = 20
TILTS = (-40, 20)  # powers of e, between the shortest pair and the longest


class Pairs(NamedTuple):
    """Stops are positions in the table of stops. The pairs are in order of origin, then of length."""

    origin: np.ndarray
    destination: np.ndarray
    km: Floats
    passengers: Floats


def gravity(places: Floats, leaving: Floats, arriving: Floats) -> Pairs:
    """All pairs of a small network, or a sample of a large one's. `places` are in km, NaN if unknown."""
    origins, destinations = np.flatnonzero(leaving), np.flatnonzero(arriving)
    shares = arriving[destinations] / arriving.sum()
    span = _mean_km(places, leaving, destinations, shares)
    keeps_all = len(origins) * len(destinations) <= CANDIDATES
    usual = np.minimum(1 / CANDIDATES, shares / LEAST_CANDIDATES) * leaving.sum()
    parts = []
    for origin in origins:
        km = np.nan_to_num(np.linalg.norm(places[destinations] - places[origin], axis=1), nan=span)
        order = np.argsort(km, kind="stable")
        pull = (shares * deterrence(km, span) * (destinations != origin))[order]
        passengers = leaving[origin] * pull / (pull.sum() or 1)
        if not keeps_all:
            passengers = sampled(
                passengers, np.minimum(usual[order], leaving[origin] / LEAST_CANDIDATES), int(origin)
            )
        kept = order[passengers > 0]
        parts.append((np.full(len(kept), origin), destinations[kept], km[kept], passengers[passengers > 0]))
    return Pairs(*map(np.concatenate, zip(*parts, strict=True)))


def deterrence(km: Floats, span: float) -> Floats:
    """It falls by e over the network's own `span`, so that it serves a town and a region alike."""
    return np.exp(-km / span) * -np.expm1(-((km / WALKING_KM) ** 2))


def balanced(pairs: Pairs, passengers: Floats, leaving: Floats, arriving: Floats) -> Floats:
    """Scaled to the stops' totals in turns (Furness)."""
    arriving = arriving * leaving.sum() / arriving.sum()
    for end, totals in [(pairs.destination, arriving), (pairs.origin, leaving)] * BALANCING_ROUNDS:
        sums = np.bincount(end, passengers, len(totals))
        passengers = passengers * np.divide(totals, sums, where=sums > 0, out=np.zeros(len(sums)))[end]
    return passengers


def with_mean_length(
    pairs: Pairs, passengers: Floats, leaving: Floats, arriving: Floats, km: float
) -> Floats:
    """Balanced, with the steeper or flatter decay that comes nearest to this mean."""

    def tilted(tilt: float) -> Floats:
        return balanced(pairs, passengers * np.exp(tilt * pairs.km / pairs.km.max()), leaving, arriving)

    def miss(tilt: float) -> float:
        values = tilted(tilt)
        return float(values @ pairs.km / (values.sum() or 1) - km) ** 2

    return tilted(minimize_scalar(miss, bounds=TILTS, method="bounded", options={"xatol": 0.01}).x)


def _mean_km(places: Floats, leaving: Floats, destinations: np.ndarray, shares: Floats) -> float:
    """Of a journey if distance deterred nobody."""
    origins = np.flatnonzero(leaving)
    means = [
        np.nan_to_num(np.linalg.norm(places[destinations] - places[at], axis=1)) @ shares for at in origins
    ]
    return max(float(np.average(means, weights=leaving[origins])), WALKING_KM)
