"""How long passengers wait when they change, under the periodic timetable."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from transitplan.report.figure import Figure, axis, figure, named_rows, rounded
from transitplan.schemas.plan import Plan

MOST_LISTED = 8
# The longest wait of each class, in minutes. Longer is darker.
WAITS = (
    (0, "No wait", "#d3e6f4"),
    (2, "Up to 2 min", "#8fc1e3"),
    (5, "2 to 5", "#3f8fc5"),
    (10, "5 to 10", "#135a8f"),
    (np.inf, "Over 10", "#0a2540"),
)


def used_transfers(plan: Plan) -> pd.DataFrame:
    """The change activities with passengers; their `wait` is the minutes beyond the least time to change."""
    tables = plan.tables
    if "activity_loads" not in tables:
        return pd.DataFrame({"passengers": [], "wait": []})
    changes = tables["activities"].drop(columns="passengers").query("type == 'change'")
    changes = changes.merge(tables["activity_loads"].query("passengers > 0"))
    events = tables["events"].set_index("event_id")
    return changes.assign(
        wait=(changes["duration"] - changes["lower"]) / tables["clock"]["units_per_minute"].item(),
        stop_id=changes["from_event"].map(events["stop_id"]),
        from_line=changes["from_event"].map(events["line_id"]),
        to_line=changes["to_event"].map(events["line_id"]),
    )


def busiest_transfers(changes: pd.DataFrame, *minutes: str) -> pd.DataFrame:
    """By stop and pair of lines, with the passengers' mean of each column of `minutes`."""
    if changes.empty:
        return changes
    place = [changes[column] for column in ("stop_id", "from_line", "to_line")]
    times, passengers = changes[list(minutes)], changes["passengers"]
    totals, weights = (part.mul(passengers, axis=0).groupby(place).sum() for part in (times, times.notna()))
    means = (totals / weights).assign(passengers=passengers.groupby(place).sum())
    return means.nlargest(MOST_LISTED, "passengers").reset_index()


def transfer_figure(transfers: Sequence[tuple[str, pd.DataFrame]]) -> Figure | None:
    """For each plan's label and used transfers."""
    if not any(len(changes) for _, changes in transfers):
        return None
    limits = [limit for limit, _, _ in WAITS]
    counts = np.array(
        [
            np.bincount(np.searchsorted(limits, own["wait"]), own["passengers"], len(WAITS))
            for _, own in transfers
        ]
    )
    bars = [
        {"type": "bar", "orientation": "h", "name": name, "x": rounded(passengers, 1)}
        | {"marker": {"color": colour, "line": {"color": "white", "width": 1}}}
        | {"hovertemplate": name + ": %{x:,} transfers<extra></extra>"}
        for (_, name, colour), passengers in zip(WAITS, counts.T, strict=True)
    ]
    means = [
        {
            "text": f" mean {np.average(own['wait'], weights=own['passengers']):.1f} min"
            if len(own)
            else " none"
        }
        | {"x": float(own["passengers"].sum()), "y": row, "xanchor": "left", "showarrow": False}
        for row, (_, own) in enumerate(transfers)
    ]
    count = axis("Transfers in the period", range=[0, 1.3 * counts.sum(axis=1).max()])
    rows = named_rows(name for name, _ in transfers)
    height = min(130 + 50 * len(transfers), 380)
    return figure(bars, height, barmode="stack", bargap=0.4, xaxis=count, yaxis=rows, annotations=means)
