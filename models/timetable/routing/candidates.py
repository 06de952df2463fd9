"""Candidate routes: for each busy pair, the few that were shortest most recently."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.timetable.graph.arcs import Weights
from transitplan.models.timetable.problem import Array, row_starts
from transitplan.models.timetable.routing.router import Routes

SPARE_ROUTES = 20_000
MOST_ROUTES_A_PAIR = 12


class Alternatives(NamedTuple):
    """What is left to choose, once all that a pair's routes share is counted as fixed weight."""

    usage: sparse.csr_array  # a row for each route, sorted by choice; the columns are arcs
    choice: Array
    least: Array
    passengers: Array  # of each choice


def room_for_routes(passengers: Array) -> Array:
    """How many candidates each pair may keep: one, and a share of the spare ones that favours busy pairs."""
    share = np.sqrt(passengers)
    return np.minimum(1 + SPARE_ROUTES * share // share.sum(), MOST_ROUTES_A_PAIR)


class CandidateRoutes:
    def __init__(self, routes: Routes, passengers: Array, room: Array) -> None:
        self._routes, self.passengers, self._room = routes, passengers, room

    def remember(self, newest: Routes) -> None:
        pair, least = np.r_[newest.pair, self._routes.pair], np.r_[newest.least, self._routes.least]
        usage = sparse.vstack([newest.usage, self._routes.usage], format="csr")
        distinct = np.flatnonzero(
            ~pd.Index(_fingerprints(usage, least) + pair.astype(np.uint64)).duplicated()
        )
        rows = distinct[np.argsort(pair[distinct], kind="stable")]
        age = np.arange(len(rows)) - row_starts(pair[rows], len(self._room))[pair[rows]]
        kept = rows[age < self._room[pair[rows]]]
        self._routes = Routes(pair[kept], least[kept], usage[kept])

    def split(self) -> tuple[Weights, Alternatives]:
        """The weights list each arc in use once, in the order of the alternatives' columns."""
        pair, least, by_key = self._routes
        columns, keys = pd.factorize(by_key.indices)
        usage = sparse.csr_array((np.ones(len(columns)), columns, by_key.indptr), (len(pair), len(keys)))
        starts = row_starts(pair, len(self.passengers))
        counts = np.diff(starts)
        shared = (
            sparse.csr_array((np.ones(len(pair)), np.arange(len(pair)), starts), (len(counts), len(pair)))
            @ usage
        )
        shared.data //= np.repeat(counts, np.diff(shared.indptr))
        shared.eliminate_zeros()
        rows = np.flatnonzero(counts[pair] > 1)
        detour = least - np.minimum.reduceat(least, starts[:-1])[pair]
        differences = Routes(pair[rows], detour[rows], usage[rows] - shared[pair[rows]])
        return Weights(keys.astype(np.int64), shared.T @ self.passengers), self._merge_pairs(differences)

    def _merge_pairs(self, routes: Routes) -> Alternatives:
        """Pairs whose routes differ in the same ways face the same choice."""
        pairs, starts, of_route = np.unique(routes.pair, return_index=True, return_inverse=True)
        choice = pd.factorize(np.add.reduceat(_fingerprints(routes.usage, routes.least), starts))[0]
        kept = np.flatnonzero(~pd.Index(choice).duplicated()[of_route])
        passengers = np.bincount(choice, self.passengers[pairs])
        return Alternatives(routes.usage[kept], choice[of_route[kept]], routes.least[kept], passengers)


def _fingerprints(usage: sparse.csr_array, least: Array) -> Array:
    """Equal for routes that always take equally long."""
    sums = np.zeros(usage.nnz + 1, np.uint64)
    np.cumsum(pd.util.hash_array(usage.indices + 1), out=sums[1:])
    return pd.util.hash_array(np.diff(sums[usage.indptr]) + pd.util.hash_array(least + 0.5))
