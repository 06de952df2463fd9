"""An axis along a route, labelled with its stops."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from transitplan.report.figure import plain, rounded

LABEL_PIXELS = 13
TALLEST, AROUND_PLOT = 760, 110


def labelled_places(km: np.ndarray, pixels: float) -> list[int]:
    """Both ends, and the stops between that have room for a label."""
    at, least, places = km.tolist(), LABEL_PIXELS * km[-1] / pixels, [0]
    for place in range(1, len(at) - 1):
        if min(at[place] - at[places[-1]], at[-1] - at[place]) >= least:
            places.append(place)
    return [*places, len(km) - 1]


def stop_axis(
    names: Sequence[str], km: np.ndarray, pixels: float, drawn: Iterable[int] | None = None
) -> dict[str, Any]:
    """The stops that are `drawn`, by default all, have aliases, which name them on hover too."""
    at, places = rounded(km, 2), range(len(names)) if drawn is None else sorted(drawn)
    return {
        "tickvals": [at[place] for place in labelled_places(km, pixels)],
        "tickformat": ".2~f",
        "hoverformat": ".2~f",
        "labelalias": {str(at[place]): plain(names[place], 26) for place in places},
        "tickfont": {"size": 11},
    }


def diagram_height(names: Sequence[str], tallest: int = TALLEST) -> int:
    return int(np.clip(AROUND_PLOT + 30 * len(names), 320, tallest))


def stops_downwards(
    names: Sequence[str], km: np.ndarray, height: int, drawn: Iterable[int] | None = None
) -> dict[str, Any]:
    margin = km[-1] * 0.04
    span = rounded([km[-1] + margin, -margin], 3)
    return stop_axis(names, km, height - AROUND_PLOT, drawn) | {"range": span}
