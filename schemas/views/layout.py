"""Places for stops that have no coordinates, the same on the report's maps and in the exports."""

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

PIVOTS = 30
MOST_STOPS_REFINED = 300


def filled_in(km: pd.DataFrame, graph: nx.Graph) -> pd.DataFrame:
    """A stop without coordinates goes amid the nearest stops that have some."""
    known = km.dropna()
    points, nudge = km.fillna(known.mean()), np.ptp(known.to_numpy(), axis=0).max() / 60
    for stop in km.index.difference(known.index):
        rings = ([near for near in ring if near in known.index] for ring in nx.bfs_layers(graph, stop))
        if nearest := next(filter(None, rings), None):
            points.loc[stop] = known.loc[nearest].mean() + nudge * (len(nearest) == 1)
    return points


def computed_layout(graph: nx.Graph) -> pd.DataFrame:
    """`x` and `y` by stop. Distances follow the number of links between stops; the long side lies across."""
    return pd.DataFrame(_layout(graph), index=list(graph), columns=["x", "y"], dtype=float)


def _layout(graph: nx.Graph) -> np.ndarray:
    count = len(graph)
    if count < 3:
        return np.column_stack([np.arange(count), np.zeros(count)])
    refine = count <= MOST_STOPS_REFINED
    pivots = np.arange(count) if refine else np.linspace(0, count - 1, PIVOTS).astype(int)
    hops = shortest_path(nx.to_scipy_sparse_array(graph), unweighted=True, indices=pivots).T
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() / 2 + 2
    points = _main_axes(hops**2 - (hops**2).mean(axis=1, keepdims=True))
    if refine:
        # The jitter parts branches that start on top of each other.
        start = points / np.abs(points).max() * hops.max() / 2 + np.random.default_rng(0).normal(
            0, 0.01, points.shape
        )
        distances = {a: dict(enumerate(row)) for a, row in enumerate(hops.tolist())}
        refined = nx.kamada_kawai_layout(nx.empty_graph(count), distances, dict(enumerate(start)))
        points = _main_axes(np.array(list(refined.values())))
    return points


def _main_axes(rows: np.ndarray) -> np.ndarray:
    directions, lengths, _ = np.linalg.svd(rows - rows.mean(axis=0), full_matrices=False)
    return directions[:, :2] * lengths[:2]
