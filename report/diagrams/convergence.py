"""How each search improved over its time."""

import numpy as np
import pandas as pd

from transitplan.report.figure import BLUE, GREY, Figure, View, Views, axis, figure, heading, rounded
from transitplan.report.summary.searches import objective_unit, outcome
from transitplan.schemas.plan import Plan
from transitplan.schemas.store.manifest import Manifest

HEIGHT = 270
SEARCHING_STAGES = ("design", "lines", "timetable", "short-turn")
MOST_POINTS = 200
SMALLEST_GAP = 1e-12


def convergence_views(plan: Plan) -> Views:
    figures = {
        stage: _search_figure(manifest, objective_unit(stage, plan))
        for stage, manifest in plan.manifests.items()
        if stage in SEARCHING_STAGES and manifest.progress
    }
    if len(iterations := plan.tables.get("convergence", pd.DataFrame())):
        figures["assign"] = _equilibrium_figure(plan.manifests["assign"], iterations)
    return {"All stages": lambda: View(figures)} if figures else {}


def _search_figure(manifest: Manifest, unit: str) -> Figure:
    last = (manifest.seconds, manifest.objective, manifest.bound)
    points = pd.DataFrame([*manifest.progress, last], dtype=float).replace([np.inf, -np.inf], np.nan).ffill()
    curves = (("Best found", 1, {"color": BLUE}), ("Bound", 2, {"color": GREY, "dash": "dash"}))
    traces = [
        {
            "name": name,
            "x": rounded(points[0], 2),
            "y": rounded(points[column], 2),
            "line": line | {"shape": "hv"},
        }
        | {"mode": "lines+markers", "marker": {"size": [0] * (len(points) - 1) + [7], "opacity": 1}}
        for name, column, line in curves
        if points[column].notna().any()
    ]
    # A flat curve would get an axis of many digits and no width.
    around = {"include": [0.995 * (manifest.objective or 0), 1.005 * (manifest.objective or 0)]}
    objective = axis(unit.capitalize(), autorangeoptions=around)
    return figure(traces, HEIGHT, **_layout(manifest), yaxis=objective, showlegend=True)


def _equilibrium_figure(manifest: Manifest, iterations: pd.DataFrame) -> Figure:
    shown = iterations.iloc[np.unique(np.linspace(0, len(iterations) - 1, MOST_POINTS).astype(int))]
    gaps = [float(f"{max(gap, SMALLEST_GAP):.3g}") for gap in shown["relative_gap"]]
    curve = {"x": rounded(shown["seconds"], 4), "y": gaps, "name": "Gap", "line": {"color": BLUE}}
    log_axis = axis(
        "Relative gap", type="log", exponentformat="power", hoverformat=".1e", minorloglabels="none"
    )
    return figure([curve], HEIGHT, **_layout(manifest), yaxis=log_axis)


def _layout(manifest: Manifest) -> dict[str, object]:
    return {
        **heading(f"<b>{manifest.stage}</b>: {outcome(manifest)}"),
        "hovermode": "x unified",
        "xaxis": axis("Seconds", rangemode="tozero"),
    }
