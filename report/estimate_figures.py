"""Modelled against counted passengers, and the map of zones. Places are `x` and `y` in km."""

from typing import Any

import numpy as np
import pandas as pd

from transitplan.report.figure import (
    BLUE,
    GREY,
    ORANGE,
    PALE,
    RED,
    Figure,
    Trace,
    axis,
    figure,
    hover,
    plain,
    rounded,
)
from transitplan.report.maps.base_map import map_figure

MOST_POINTS = 2500
HEIGHT = 400
LARGEST_MARKER, SMALLEST_MARKER = 22, 3
KM_DECIMALS = 2


def fit_figure(stops: pd.DataFrame) -> Figure:
    """`stops` come busiest first."""
    stops, kind = stops.head(MOST_POINTS), stops["kind"].iloc[0]
    most = float(stops[["counted", "modelled"]].max(axis=None))
    equal = {"x": [0, most], "y": [0, most], "mode": "lines", "line": {"color": GREY, "width": 1}}
    points = {"x": rounded(stops["counted"], 1), "y": rounded(stops["modelled"], 1), "mode": "markers"}
    return figure(
        [
            equal | {"hoverinfo": "skip"},
            points | {"marker": {"color": BLUE, "size": 6, "opacity": 0.55}} | _both(stops),
        ],
        HEIGHT,
        xaxis=axis(f"Counted {kind} of a stop"),
        yaxis=axis(f"Modelled {kind}"),
        showlegend=False,
    )


def fit_map(stops: pd.DataFrame) -> Figure | None:
    stops = stops.head(MOST_POINTS).dropna(subset=["x", "y"])
    if stops.empty:
        return None
    excess = stops["modelled"] - stops["counted"]
    # On the scale of the counts, so that a good fit looks like one.
    size = _sizes(excess.abs(), stops["counted"].max())
    traces = [
        _points(stops[chosen], name, color=colour, size=rounded(size[chosen]), opacity=0.7)
        | _both(stops[chosen])
        for chosen, name, colour in ((excess >= 0, "More than counted", BLUE), (excess < 0, "Fewer", ORANGE))
    ]
    return map_figure(traces, HEIGHT, showlegend=True, legend={"itemsizing": "constant"})


def zone_map(zones: pd.DataFrame, stops: pd.DataFrame) -> Figure | None:
    if (zones := zones.dropna(subset=["x", "y"])).empty:
        return None
    traces = [
        _points(stops.iloc[:: len(stops) // MOST_POINTS + 1], "Stop", color=PALE, size=4)
        | {"hoverinfo": "skip"}
    ]
    for is_reached, name, colour in ((True, "Zone with a stop", BLUE), (False, "Zone out of reach", RED)):
        own = zones[zones["is_reached"] == is_reached].nlargest(MOST_POINTS, "passengers")
        size = rounded(_sizes(own["passengers"], zones["passengers"].max()) + SMALLEST_MARKER)
        texts = (f"{plain(zone.name)}<br>{zone.passengers:,.0f} passengers" for zone in own.itertuples())
        traces.append(_points(own, name, color=colour, size=size, opacity=0.7) | hover(texts))
    return map_figure(traces, HEIGHT, showlegend=True, legend={"itemsizing": "constant"})


def _points(places: pd.DataFrame, name: str, **marker: Any) -> Trace:
    x, y = (rounded(places[side], KM_DECIMALS) for side in "xy")
    return {"name": name, "mode": "markers", "x": x, "y": y, "marker": marker | {"line": {"width": 0}}}


def _sizes(values: pd.Series, most: float) -> pd.Series:
    return (LARGEST_MARKER * np.sqrt(values / (most or 1))).clip(lower=SMALLEST_MARKER)


def _both(stops: pd.DataFrame) -> Trace:
    rows = stops.itertuples()
    return hover(
        f"{plain(stop.name)}<br>{stop.counted:,.1f} counted, {stop.modelled:,.1f} modelled" for stop in rows
    )
