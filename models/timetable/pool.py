"""Candidate routes: for each pair, the few that were shortest most recently."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from transitplan.models.timetable.problem import Array, row_starts
from transitplan.models.timetable.router import Routes
from transitplan.models.timetable.tune import X


class Alternatives(NamedTuple):
    """What is left to choose once everything that all of a pair's routes share is counted as fixed weight."""

    usage: sparse.csr_array  # a row for each route, sorted by choice; the columns are arcs
    choice: Array
    least: Array
    passengers: Array  # of each choice


def room_for_routes(passengers: Array, most: int) -> Array:
    """How many candidates each pair may keep: one, and a share of `total` that favours the busy pairs."""
    share = np.sqrt(passengers)
    return np.minimum(1 + X["total"] * share // share.sum(), most)


def remember(pool: Routes, newest: Routes, room: Array) -> Routes:
    both = Routes(
        np.r_[newest.pair, pool.pair],
        np.r_[newest.least, pool.least],
        sparse.vstack([newest.usage, pool.usage], format="csr"),
    )
    distinct = np.flatnonzero(
        ~pd.Index(_fingerprints(both.usage, both.least) + both.pair.astype(np.uint64)).duplicated()
    )
    rows = distinct[np.argsort(both.pair[distinct], kind="stable")]
    pair = both.pair[rows]
    age = np.arange(len(rows)) - row_starts(pair, len(room))[pair]
    return both.take(rows[age < room[pair]])


def split(pool: Routes, passengers: Array) -> tuple[Array, Array, Alternatives]:
    """The keys of the arcs in use, their fixed weights, and the choices. Pairs with the same choice are merged."""
    columns, keys = pd.factorize(pool.usage.indices)
    usage = sparse.csr_array((np.ones(len(columns)), columns, pool.usage.indptr), (len(pool.pair), len(keys)))
    starts = row_starts(pool.pair, len(passengers))
    counts = np.diff(starts)
    shared = sparse.csr_array((np.ones(len(pool.pair)), np.arange(len(pool.pair)), starts)) @ usage
    shared.data = np.floor(shared.data / np.repeat(counts, np.diff(shared.indptr)))
    shared.eliminate_zeros()

    rows = np.flatnonzero(counts[pool.pair] > 1)
    pair = pool.pair[rows]
    own = usage[rows] - shared[pair]
    least = pool.least[rows] - np.minimum.reduceat(pool.least, starts[:-1])[pair]
    dilemma = np.zeros(len(passengers), np.uint64)
    np.add.at(dilemma, pair, _fingerprints(own, least))
    choosers = np.flatnonzero(counts > 1)
    _, first, choice = np.unique(dilemma[choosers], return_index=True, return_inverse=True)
    kept, speakers = np.isin(pair, choosers[first]), np.sort(choosers[first])
    order = np.argsort(first)
    alternatives = Alternatives(
        own[np.flatnonzero(kept)],
        np.searchsorted(speakers, pair[kept]),
        least[kept],
        np.bincount(choice, passengers[choosers])[order],
    )
    return keys, shared.T @ passengers, alternatives


def _fingerprints(usage: sparse.csr_array, least: Array) -> Array:
    """Equal for routes that always take equally long."""
    sums = np.zeros(usage.nnz + 1, np.uint64)
    np.cumsum(pd.util.hash_array(usage.indices + 1), out=sums[1:])
    return pd.util.hash_array(np.diff(sums[usage.indptr]) + pd.util.hash_array(least + 0.5))
