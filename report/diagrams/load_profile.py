"""Load against capacity along each line."""

from functools import partial

import numpy as np

from transitplan.report.diagrams.stop_axis import stop_axis
from transitplan.report.figure import (
    BLUE,
    INK,
    ORANGE,
    Figure,
    Trace,
    View,
    Views,
    axis,
    figure,
    plain,
    rounded,
    strokes,
)
from transitplan.report.line_loads import Line
from transitplan.report.maps.base_map import map_figure, outline
from transitplan.report.maps.positions import Positions
from transitplan.report.subject import Subject

HEIGHT = 440
PLOT_WIDTH = 480


def load_views(subject: Subject, positions: Positions) -> Views:
    if not any(line.passengers.any() for line in subject.lines):
        return {}
    network = map_figure([outline(subject, positions)], HEIGHT, showlegend=False, margin={"l": 36, "r": 36})
    return {line.line_id: partial(_view, subject, line, positions, network) for line in subject.lines}


def _view(subject: Subject, line: Line, positions: Positions, network: Figure) -> View:
    names = [subject.stop_names[stop] for stop in line.stops]
    locator = {"beneath": network, "data": _course(positions.of(line.stops), names)}
    return View({"locator": locator, "loads": _profile(subject, line, names)}, _caption(subject, line, names))


def _course(points: np.ndarray, names: list[str]) -> list[Trace]:
    ends = points[[0, -1]]
    sides = ["bottom center", "top center"][:: 1 if ends[0, 1] < ends[1, 1] else -1]
    return [
        strokes([points], 0) | {"line": {"color": BLUE, "width": 4}, "hoverinfo": "skip"},
        {"x": rounded(ends[:, 0]), "y": rounded(ends[:, 1]), "mode": "markers+text", "hoverinfo": "skip"}
        | {"text": [plain(names[end], 18) for end in (0, -1)], "textposition": sides, "cliponaxis": False}
        | {"marker": {"color": INK}},
    ]


def _profile(subject: Subject, line: Line, names: list[str]) -> Figure:
    """The way out stands above the axis and the way back below it."""
    traces: list[Trace] = []
    for direction, (sign, colour, end) in enumerate(((1, BLUE, names[-1]), (-1, ORANGE, names[0]))):
        passengers, capacity = line.passengers[direction], line.capacity[direction]
        if passengers.any() or capacity.any():
            traces.append(
                {"type": "bar", "name": f"Towards {plain(end, 26)}", "marker": {"color": colour}, "x0": 0.5}
                | {"y": rounded(sign * passengers, 1), "customdata": rounded(passengers, 1)}
                | {"hovertemplate": "%{customdata:,} passengers<extra></extra>"}
            )
        if capacity.any():
            steps = np.append(capacity, capacity[-1])
            traces.append(
                {"name": "Places", "mode": "lines", "y": rounded(sign * steps), "showlegend": direction == 0}
                | {"line": {"color": INK, "dash": "dash", "shape": "hv", "width": 1.5}}
                | {"hovertemplate": "%{y:(,} places<extra></extra>"}
            )
    stops = stop_axis(names, np.arange(len(names), dtype=float), PLOT_WIDTH) | {
        "tickangle": -45,
        "showgrid": True,
    }
    load = axis(
        f"Passengers {subject.period}", **_unsigned_ticks(max(line.passengers.max(), line.capacity.max()))
    )
    return figure(traces, HEIGHT, barmode="relative", bargap=0.08, xaxis=stops, yaxis=load, showlegend=True)


def _unsigned_ticks(most: float) -> dict[str, list[float] | list[str]]:
    step = float(f"{max(most, 1) / 3:.1g}")
    values = [round(step * k, 1) for k in range(-4, 5)]
    return {"tickvals": values, "ticktext": [f"{abs(value):,.10g}" for value in values]}


def _caption(subject: Subject, line: Line, names: list[str]) -> str:
    factors = np.divide(
        line.passengers, line.capacity, out=np.zeros_like(line.capacity), where=line.capacity > 0
    )
    crowding = factors if factors.any() else line.passengers
    direction, segment = divmod(int(crowding.argmax()), len(names) - 1)
    start, end = names[segment + direction], names[segment + 1 - direction]
    passengers, capacity = line.passengers[direction, segment], line.capacity[direction, segment]
    places = f" in {capacity:,.0f} places ({passengers / capacity:.0%})" if capacity else ""
    load = f"{passengers:,.0f} passengers {subject.period}{places}"
    return f"Line {line.line_id} is fullest from {start} to {end}: {load}."
