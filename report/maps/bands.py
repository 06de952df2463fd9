"""Loads as bands along links: as wide as their passengers, and side by side where they share a link."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from transitplan.report.figure import Trace, strokes
from transitplan.report.maps.positions import Positions
from transitplan.report.maps.segments import Segment

# In pixels. All bands on the busiest link together get the room, which is less where links are short.
LEAST_ROOM, MOST_ROOM, GAP, WIDTH_WITHOUT_LOADS = 10, 20, 0.5, 4
THINNEST_SHARE = 0.09
INK_POINTS = 21


@dataclass(frozen=True)
class Bands:
    loads: list[Segment]
    starts: np.ndarray
    ends: np.ndarray
    half_widths: np.ndarray
    """From the middle of each band to its edge, as a vector."""
    widest: float
    """Of all bands on one link together."""

    def ink(self, rows: np.ndarray | slice) -> np.ndarray:
        """Points all along these bands."""
        return np.linspace(self.starts[rows], self.ends[rows], INK_POINTS).reshape(-1, 2)

    def trace(self, rows: np.ndarray | slice, name: str, colour: str) -> Trace:
        starts, ends, half = self.starts[rows], self.ends[rows], self.half_widths[rows]
        corners = np.stack([starts + half, ends + half, ends - half, starts - half], axis=1)
        style = {"fill": "toself", "fillcolor": colour, "line": {"width": 0}, "hoverinfo": "skip"}
        return strokes(corners) | style | {"name": name}


def lay_bands(loads: list[Segment], positions: Positions) -> Bands:
    links = [load.link for load in loads]
    numbers = {link: number for number, link in enumerate(dict.fromkeys(links))}
    link = np.array([numbers[own] for own in links], int)
    starts, ends = positions.ends_of(links).swapaxes(0, 1)
    lengths = np.maximum(np.linalg.norm(ends - starts, axis=1), 1e-9)
    along = (ends - starts) / lengths[:, None]
    # All links point the same way across the page, so that a line keeps its side from link to link.
    across = along[:, ::-1] * [-1, 1] * np.where(along @ [0.8, 0.6] < 0, -1, 1)[:, None]
    widths = _widths(np.array([load.passengers for load in loads]), link, lengths)
    lanes = pd.Series(widths + GAP).groupby(link).cumsum().to_numpy()
    shift = across * (lanes - (widths + GAP) / 2 - np.bincount(link, widths + GAP)[link] / 2)[:, None]
    widest = float(np.bincount(link, widths).max(initial=0))
    return Bands(loads, starts + shift, ends + shift, across * widths[:, None] / 2, widest)


def _widths(passengers: np.ndarray, link: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    if not passengers.any():
        return np.full(len(link), min(WIDTH_WITHOUT_LOADS, MOST_ROOM / np.bincount(link).max(initial=1)))
    room = np.clip(np.median(lengths) / 1.3, LEAST_ROOM, MOST_ROOM)
    return room * np.maximum(passengers / np.bincount(link, passengers).max(), THINNEST_SHARE)
