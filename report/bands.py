"""Loads as bands along links: as wide as their passengers, and side by side where they share a link."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from transitplan.report.figure import Trace, rounded, strokes
from transitplan.report.positions import Positions

THINNEST, WIDEST, GAP = 1.6, 20, 0.7  # pixels
WIDTH_WITHOUT_LOADS = 4


@dataclass(frozen=True)
class Bands:
    starts: np.ndarray
    ends: np.ndarray
    half_widths: np.ndarray
    """From the middle of each band to its edge, as a vector."""
    widest: float
    """Of all bands on one link together."""

    @property
    def middles(self) -> np.ndarray:
        return (self.starts + self.ends) / 2

    @property
    def ink(self) -> np.ndarray:
        """Points all along the bands."""
        return np.linspace(self.starts, self.ends, 9).reshape(-1, 2)

    def trace(self, rows: np.ndarray, name: str, colour: str) -> Trace:
        starts, ends, half = self.starts[rows], self.ends[rows], self.half_widths[rows]
        corners = np.stack([starts + half, ends + half, ends - half, starts - half], axis=1)
        style = {"fill": "toself", "fillcolor": colour, "line": {"width": 0}, "hoverinfo": "skip"}
        return strokes(corners) | style | {"name": name}

    def hover_trace(self, texts: list[str]) -> Trace:
        return {
            "x": rounded(self.middles[:, 0], 1),
            "y": rounded(self.middles[:, 1], 1),
            "mode": "markers",
            "marker": {"opacity": 0},
            "showlegend": False,
            "hovertext": texts,
            "hoverinfo": "text",
        }


def lay_bands(loads: pd.DataFrame, positions: Positions) -> Bands:
    """A band for each row: `passengers` between the stops `one` and `other`."""
    starts, ends = positions.of(loads["one"]), positions.of(loads["other"])
    lengths = np.maximum(np.linalg.norm(ends - starts, axis=1), 1e-9)
    # All links point the same way across the page, so that a line keeps its side from link to link.
    along = (ends - starts) / lengths[:, None]
    across = along[:, ::-1] * [-1, 1] * np.where(along @ [0.8, 0.6] < 0, -1, 1)[:, None]
    link = loads.groupby(["one", "other"]).ngroup().to_numpy()
    passengers = loads["passengers"].to_numpy()
    widths = np.full(len(loads), WIDTH_WITHOUT_LOADS / np.sqrt(max(1, np.bincount(link).max(initial=0) / 4)))
    if passengers.any():
        room = np.clip(np.median(lengths) / 2.2, 10, WIDEST)
        widths = np.maximum(passengers * room / np.bincount(link, passengers).max(), THINNEST * room / WIDEST)
    lanes = pd.Series(widths + GAP).groupby(link)
    offsets = (lanes.cumsum() - (widths + GAP) / 2 - lanes.transform("sum") / 2).to_numpy()
    shift = across * offsets[:, None]
    widest = np.bincount(link, widths).max(initial=0)
    return Bands(starts + shift, ends + shift, across * widths[:, None] / 2, float(widest))
