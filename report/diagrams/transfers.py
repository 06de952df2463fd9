"""How long passengers take to change, and where most do."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from transitplan.report.figure import Figure, axis, figure, named_rows, rounded
from transitplan.report.route_names import RouteNames
from transitplan.report.wording import label
from transitplan.schemas.plan import Plan

MOST_LISTED = 8
# The most minutes of each class. Longer is darker.
CLASSES = (
    (3, "Up to 3 min", "#d3e6f4"),
    (5, "3 to 5", "#8fc1e3"),
    (10, "5 to 10", "#3f8fc5"),
    (15, "10 to 15", "#135a8f"),
    (np.inf, "Over 15", "#0a2540"),
)


def busiest_transfers(changes: pd.DataFrame, names: RouteNames, *minutes: str) -> pd.DataFrame:
    """By stop and pair of routes, with the passengers' mean of each column of `minutes`."""
    if changes.empty:
        return changes
    routes = [changes[end].map(names.of_line) for end in ("from_line", "to_line") if end in changes]
    place, times, passengers = [changes["stop_id"], *routes], changes[list(minutes)], changes["passengers"]
    totals, weights = (part.mul(passengers, axis=0).groupby(place).sum() for part in (times, times.notna()))
    means = (totals / weights).assign(passengers=passengers.groupby(place).sum())
    return means.nlargest(MOST_LISTED, "passengers").reset_index()


def used_transfers(plan: Plan) -> pd.DataFrame:
    """Under a periodic timetable with `from_line` and `minutes`. The assignment knows neither."""
    tables = plan.tables
    if "activity_loads" not in tables:
        assigned = tables.get("transfers", pd.DataFrame({"passengers": []}))
        return assigned.rename(columns={"line_id": "to_line"}).query("passengers > 0")
    changes = tables["activities"].drop(columns="passengers").query("type == 'change'")
    changes = changes.merge(tables["activity_loads"].query("passengers > 0"))
    events = tables["events"].set_index("event_id")
    return changes.assign(
        minutes=changes["duration"] / tables["clock"]["units_per_minute"].item(),
        stop_id=changes["from_event"].map(events["stop_id"]),
        from_line=changes["from_event"].map(events["line_id"]),
        to_line=changes["to_event"].map(events["line_id"]),
    )


def transfer_figure(plans: Sequence[Plan]) -> Figure | None:
    transfers = [(label(plan), _scored_transfers(plan)) for plan in plans if "journeys" in plan.tables]
    if not any(len(own) for _, own in transfers):
        return None
    limits = [limit for limit, _, _ in CLASSES]
    counts = np.array(
        [
            np.bincount(np.searchsorted(limits, own["minutes"]), own["count"], len(limits))
            for _, own in transfers
        ]
    )
    bars = [
        {"type": "bar", "orientation": "h", "name": name, "x": rounded(passengers, 1)}
        | {"marker": {"color": colour, "line": {"color": "white", "width": 1}}}
        | {"hovertemplate": name + ": %{x:,} transfers<extra></extra>"}
        for (_, name, colour), passengers in zip(CLASSES, counts.T, strict=True)
    ]
    means = [
        {"text": f" mean {np.average(own['minutes'], weights=own['count']):.1f} min" if len(own) else " none"}
        | {"x": float(own["count"].sum()), "y": row, "xanchor": "left", "showarrow": False}
        for row, (_, own) in enumerate(transfers)
    ]
    count = axis("Transfers in the period", range=[0, 1.35 * counts.sum(axis=1).max()])
    rows = named_rows(name for name, _ in transfers)
    height = min(130 + 50 * len(transfers), 380)
    return figure(bars, height, barmode="stack", bargap=0.4, xaxis=count, yaxis=rows, annotations=means)


def _scored_transfers(plan: Plan) -> pd.DataFrame:
    """For each pair that changes, the `count` of its changes and their mean `minutes` without the penalty."""
    pairs, penalty = plan.tables["journeys"], plan.settings.route.transfer_penalty_minutes
    if "clock" in plan.tables and "trips" not in plan.tables:
        penalty = (plan.tables["clock"]["change_penalty"] / plan.tables["clock"]["units_per_minute"]).item()
    each = pairs["mean_transfers"].fillna(pairs["transfers"])
    minutes = (pairs["transfer_minutes"] / each - penalty).round(6)
    return pd.DataFrame({"count": pairs["passengers"] * each, "minutes": minutes}).query("count > 0")
