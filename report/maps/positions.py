"""Where stops are drawn: by their coordinates or, without those, by a computed layout."""

from collections.abc import Iterable
from dataclasses import dataclass

import networkx as nx
import numpy as np
import pandas as pd

from transitplan.report.maps.segments import Link
from transitplan.schemas.views.geometry import plane_km
from transitplan.schemas.views.layout import computed_layout, filled_in

FRAME = np.array([1040, 660])  # pixels of a map at full width
BORDER = np.array([100, 24])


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
    points = (filled_in(km, graph) if is_to_scale else computed_layout(graph)).to_numpy()
    zones = stops.loc[stops["kind"] == "zone", "stop_id"].tolist()
    beyond = frozenset(zone for zone in zones if links and not graph.degree[zone])
    framed = points[[stop not in beyond for stop in graph]]
    scale = float(np.min((FRAME - 2 * BORDER) / np.maximum(np.ptp(framed, axis=0), 1e-9)))
    pixels = (points - (framed.min(axis=0) + framed.max(axis=0)) / 2) * scale + FRAME / 2
    rows = {stop: row for row, stop in enumerate(graph)}
    return Positions(rows, pixels, scale if is_to_scale else None, beyond)
