"""Where stops are drawn: by their coordinates or, without those, by a computed layout."""

from collections.abc import Iterable
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from transitplan.report.maps.segments import Link
from transitplan.schemas.views.geometry import plane_km

FRAME = np.array([1040, 660])  # pixels of a map at full width
BORDER = np.array([100, 24])
PIVOTS = 30
MOST_STOPS_REFINED = 300


@dataclass(frozen=True)
class Positions:
    rows: dict[str, int]
    """Each stop's row in `pixels`."""
    pixels: np.ndarray
    pixels_per_km: float | None
    """None for a computed layout."""
    beyond: frozenset[str]
    """Zones without a link. They may lie far outside the frame, which would shrink the network to a dot."""

    def of(self, stop_ids: Iterable[str]) -> np.ndarray:
        return self.pixels[[self.rows[stop] for stop in stop_ids]]

    def ends_of(self, links: Iterable[Link]) -> np.ndarray:
        """By link, end and coordinate."""
        return self.of(stop for link in links for stop in link).reshape(-1, 2, 2)


def locate(stops: pd.DataFrame, links: set[Link]) -> Positions:
    graph = nx.empty_graph(stops["stop_id"].tolist())
    graph.add_edges_from(sorted(links))
    km = plane_km(stops.set_index("stop_id")).dropna().reindex(list(graph))
    is_to_scale = len(km.dropna().drop_duplicates()) > max(1, len(km) / 5)
    points = _fill_in(km, graph) if is_to_scale else _layout(graph)
    zones = stops.loc[stops["kind"] == "zone", "stop_id"].tolist()
    beyond = frozenset(zone for zone in zones if links and not graph.degree[zone])
    framed = points[[stop not in beyond for stop in graph]]
    scale = float(np.min((FRAME - 2 * BORDER) / np.maximum(np.ptp(framed, axis=0), 1e-9)))
    pixels = (points - (framed.min(axis=0) + framed.max(axis=0)) / 2) * scale + FRAME / 2
    rows = {stop: row for row, stop in enumerate(graph)}
    return Positions(rows, pixels, scale if is_to_scale else None, beyond)


def _fill_in(km: pd.DataFrame, graph: nx.Graph) -> np.ndarray:
    """A stop without coordinates goes amid the nearest stops that have some."""
    known = km.dropna()
    points, nudge = km.fillna(known.mean()), np.ptp(known.to_numpy(), axis=0).max() / 60
    for stop in km.index.difference(known.index):
        rings = ([near for near in ring if near in known.index] for ring in nx.bfs_layers(graph, stop))
        if nearest := next(filter(None, rings), None):
            points.loc[stop] = known.loc[nearest].mean() + nudge * (len(nearest) == 1)
    return points.to_numpy()


def _layout(graph: nx.Graph) -> np.ndarray:
    """Distances on the page follow the number of links between stops; the long side lies across."""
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
