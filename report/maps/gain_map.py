"""Where the passengers start who gain or lose."""

import numpy as np
import pandas as pd

from transitplan.report.figure import BLUE, RED, Figure, Trace, plain, rounded
from transitplan.report.labels import place_labels
from transitplan.report.maps.base_map import full_map
from transitplan.report.maps.positions import FRAME, Positions

MOST_NAMED = 8
SMALLEST_MARK, LARGEST_MARK, LABEL_CLEARANCE = 4, 34, 18
MARKS = {
    "Gain": {"color": BLUE, "opacity": 0.35},
    "Lose": {"color": RED, "opacity": 0.9, "symbol": "triangle-down"},
}


def gain_map(origins: dict[str, pd.DataFrame], positions: Positions, outline: Trace) -> Figure:
    """For each key of `MARKS`: by stop, its `name`, `passengers`, their `minutes` together and `each`."""
    most, traces = max(own["minutes"].max() for own in origins.values() if len(own)), [outline]
    for name, own in origins.items():
        points = positions.of(own.index)
        sizes = SMALLEST_MARK + (LARGEST_MARK - SMALLEST_MARK) * np.sqrt(own["minutes"] / most)
        told = f"%{{customdata[0]}} passengers {name.lower()} %{{customdata[1]}} min each"
        traces.append(
            {"name": f"Passengers who {name.lower()}", "mode": "markers"}
            | {"x": rounded(points[:, 0], 1), "y": rounded(points[:, 1], 1)}
            | {"marker": MARKS[name] | {"size": rounded(sizes)}, "text": [plain(n, 40) for n in own["name"]]}
            | {"customdata": list(zip(rounded(own["passengers"], 1), rounded(own["each"], 1), strict=True))}
            | {"hovertemplate": f"From %{{text}}: {told}<extra></extra>"}
        )
    return full_map([*traces, _names(origins, positions)], positions)


def _names(origins: dict[str, pd.DataFrame], positions: Positions) -> Trace:
    """Of the stops that lose most, and then of those that gain most, where they have room."""
    named = pd.concat(origins[name]["name"].head(MOST_NAMED) for name in ("Lose", "Gain"))
    named = named[~named.index.duplicated()]
    points = positions.of(named.index)
    labels = place_labels(points, named.tolist(), 22, FRAME, points[:0], LABEL_CLEARANCE)
    unseen = {"marker": {"size": LABEL_CLEARANCE, "opacity": 0}, "hoverinfo": "skip", "showlegend": False}
    places = {"x": rounded(points[:, 0], 1), "y": rounded(points[:, 1], 1)}
    return {"mode": "markers+text", "textfont": {"size": 11}, **places, **labels, **unseen}
