"""Choosing where a point's label goes, so that it covers no other. Plotly leaves that to its caller."""

from collections.abc import Sequence

import numpy as np

from transitplan.report.figure import plain

LETTER_WIDTH, LINE_HEIGHT, CLEARANCE = 6.4, 13, 5
MOST_TRIED = 150
SIDES = {
    "middle right": (1, 0),
    "middle left": (-1, 0),
    "top center": (0, 1),
    "bottom center": (0, -1),
    "top right": (1, 1),
    "bottom left": (-1, -1),
    "top left": (-1, 1),
    "bottom right": (1, -1),
}


def place_labels(
    points: np.ndarray,
    names: Sequence[str],
    longest: int,
    frame: np.ndarray,
    ink: np.ndarray | None = None,
    clearance: float = CLEARANCE,
) -> dict[str, list[str]]:
    """A trace's `text` and `textposition`, all in pixels. Earlier points go first; some may get no label.

    Of its free sides, a label takes the one that covers the fewest points of `ink`.
    """
    sides, ink = np.array(list(SIDES.values())), points[:0] if ink is None else ink
    centres, halves = points, np.full(points.shape, 3.0)
    texts, positions = [""] * len(names), [next(iter(SIDES))] * len(names)
    for index, name in enumerate(names[:MOST_TRIED]):
        half = np.array([LETTER_WIDTH * min(len(name), longest), LINE_HEIGHT]) / 2
        options = points[index] + sides * (half + clearance)
        free = ~(np.abs(options[:, None] - centres) < half + halves).all(axis=2).any(axis=1)
        free &= ((options >= half) & (options <= frame - half)).all(axis=1)
        if free.any():
            covered = (np.abs(options[:, None] - ink) < half + 2).all(axis=2).sum(axis=1)
            side = int(np.argmin(np.where(free, covered, np.inf)))
            texts[index], positions[index] = plain(name, longest), list(SIDES)[side]
            centres, halves = np.vstack([centres, options[side]]), np.vstack([halves, half])
    return {"text": texts, "textposition": positions}
