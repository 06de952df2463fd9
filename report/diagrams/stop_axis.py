"""An axis along a line, labelled with its stops."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from transitplan.report.figure import plain, rounded

LABEL_PIXELS = 13


def stop_axis(names: Sequence[str], km: np.ndarray, pixels: float) -> dict[str, Any]:
    """Stops too close for a label of their own go without; their aliases still name them on hover."""
    least, labelled = LABEL_PIXELS * km[-1] / pixels, [km[0]]
    for at in km[1:-1]:
        if at - labelled[-1] >= least and km[-1] - at >= least:
            labelled.append(at)
    return {
        "tickvals": rounded([*labelled, km[-1]], 2),
        "tickformat": ".2f",
        "hoverformat": ".2f",
        "labelalias": {f"{at:.2f}": plain(name, 26) for at, name in zip(km.round(2), names, strict=True)},
        "tickfont": {"size": 11},
    }


def diagram_height(names: Sequence[str]) -> int:
    return int(np.clip(110 + 30 * len(names), 320, 760))


def stops_downwards(names: Sequence[str], km: np.ndarray) -> dict[str, Any]:
    margin = km[-1] * 0.04
    span = rounded([km[-1] + margin, -margin], 3)
    return stop_axis(names, km, diagram_height(names) - 110) | {"range": span}
