"""Choosing where a point's label goes, so that it covers no other. Plotly leaves that to its caller."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from transitplan.report.figure import plain

LETTER_WIDTH, LINE_HEIGHT, CLEARANCE, ENOUGH_ROOM = 6.4, 13, 8, 60
MOST_TRIED = 150
MOST_INK_COVERED = 14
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
    ink: np.ndarray,
    clearance: float = CLEARANCE,
) -> dict[str, list[str]]:
    """A trace's `text` and `textposition`, all in pixels. Earlier points go first; some may get no label.

    Of its free sides, a label takes the one that covers the fewest points of `ink`.
    """
    sides = np.array(list(SIDES.values()))
    centres, halves = points, np.full(points.shape, 3.0)
    texts, positions = [""] * len(points), [next(iter(SIDES))] * len(points)
    for index, name in enumerate(names[:MOST_TRIED]):
        half = np.array([LETTER_WIDTH * min(len(name), longest), LINE_HEIGHT]) / 2
        options = points[index] + sides * (half + clearance)
        free = ~(np.abs(options[:, None] - centres) < half + halves).all(axis=2).any(axis=1)
        free &= ((options >= half) & (options <= frame - half)).all(axis=1)
        covered = (np.abs(options[:, None] - ink) < half + 2).all(axis=2).sum(axis=1)
        free &= covered <= MOST_INK_COVERED
        if free.any():
            side = int(np.argmin(np.where(free, covered, np.inf)))
            texts[index], positions[index] = plain(name, longest), list(SIDES)[side]
            centres, halves = np.vstack([centres, options[side]]), np.vstack([halves, half])
    return {"text": texts, "textposition": positions}


def place_badges(
    paths: Mapping[str, np.ndarray], colours: Mapping[str, str], stops: np.ndarray
) -> list[dict[str, Any]]:
    """Each route's name on one of its points: clear of stops and other names, best where it runs alone."""
    badges: list[dict[str, Any]] = []
    for name, points in paths.items():
        if not len(points):
            continue
        taken = np.vstack([stops, *map(badge_ink, badges)])
        others = np.vstack([points[:0], *(path for other, path in paths.items() if other != name)])
        clear, alone = (cdist(points, near).min(axis=1, initial=ENOUGH_ROOM) for near in (taken, others))
        x, y = points[np.argmax(clear + np.minimum(alone, clear) / 2)].round(1).tolist()
        style = {"bgcolor": "white", "bordercolor": colours[name], "borderwidth": 2, "font": {"size": 10}}
        badges.append({"text": plain(name, 14), "x": x, "y": y, "showarrow": False, **style})
    return badges


def badge_ink(badge: Mapping[str, Any]) -> np.ndarray:
    half = LETTER_WIDTH * len(badge["text"]) / 2
    return np.array([(badge["x"] + x, badge["y"] + y) for x in np.linspace(-half, half, 25) for y in (-6, 6)])
