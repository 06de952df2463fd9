"""How many passengers gain or lose between two plans, and where."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from transitplan.report.figure import (
    BLUE,
    PALE,
    RED,
    Figure,
    Trace,
    View,
    Views,
    axis,
    figure,
    named_rows,
    rounded,
)
from transitplan.report.maps.gain_map import MOST_NAMED, gain_map
from transitplan.report.maps.positions import Positions
from transitplan.report.subject import Subject
from transitplan.report.summary.winners import (
    NOTICED_MINUTES,
    common_times,
    gains_and_losses,
    minutes_saved,
    noticing,
)
from transitplan.report.wording import counted, quoted
from transitplan.schemas.plan import Plan

HEIGHT = 300
STEPS = (NOTICED_MINUTES, 2, 5, 10)
SIZES = ("0.5 to 2", "2 to 5", "5 to 10", "over 10")
MOST_ORIGINS = 250


def gain_views(subject: Subject, others: Sequence[Plan], positions: Positions, outline: Trace) -> Views:
    return {
        other.name: partial(_view, subject, other, table, positions, outline)
        for other in others
        if other is not subject.plan and (table := common_times(subject.plan, other))
    }


def _view(subject: Subject, other: Plan, table: str, positions: Positions, outline: Trace) -> View:
    pairs = minutes_saved(subject.plan, other, table)
    title = f"Under {quoted([subject.plan])} instead of {quoted([other])}"
    if not (clause := gains_and_losses(pairs)):
        return View({}, f"{title}, nobody whom both serve gains or loses half a minute.")
    caption = f"{title}, {clause}. For the rest the change is under half a minute."
    if table == "expected_times":
        caption += " Both are measured as assigned."
    if only_here := pairs.loc[pairs["saved"].isna(), "passengers"].sum():
        caption += f" Left out: {counted(only_here, 'passenger')} whom {quoted([other])} does not serve."
    origins = {name: _origins(noticing(pairs, sign), subject) for name, sign in (("Gain", 1), ("Lose", -1))}
    if any(len(own) == MOST_ORIGINS for own in origins.values()):
        caption += f" The map holds the {MOST_ORIGINS} stops that gain most, and as many that lose most."
    figures = {"gains": _histogram(pairs.dropna(), subject), "origins": gain_map(origins, positions, outline)}
    if len(origins["Lose"]):
        figures["losers"] = _losers(origins["Lose"].head(MOST_NAMED), subject)
    return View(figures, caption)


def _origins(pairs: pd.DataFrame, subject: Subject) -> pd.DataFrame:
    """Gains at a stop are not set against its losses, so that no loser is hidden."""
    origins = pairs.groupby("origin")[["minutes", "passengers"]].sum().nlargest(MOST_ORIGINS, "minutes")
    origins = origins[origins["passengers"] > 0]
    return origins.assign(
        name=origins.index.map(subject.stop_names), each=origins["minutes"] / origins["passengers"]
    )


def _histogram(pairs: pd.DataFrame, subject: Subject) -> Figure:
    saved, middle = pairs["saved"].to_numpy(), len(STEPS)
    classes = middle + np.sign(saved).astype(int) * np.searchsorted(STEPS, np.abs(saved), side="right")
    passengers = np.bincount(classes, pairs["passengers"], 2 * middle + 1)
    groups = (
        ("Lose", RED, slice(middle)),
        ("Same", PALE, slice(middle, middle + 1)),
        ("Gain", BLUE, slice(middle + 1, None)),
    )
    bars = [
        {"type": "bar", "name": name, "marker": {"color": colour}, "x0": rows.start or 0}
        | {"y": rounded(passengers[rows], 1), "texttemplate": "%{y:,.0f}", "textposition": "outside"}
        | {"cliponaxis": False, "hovertemplate": name + " %{x} min: %{y:,} passengers<extra></extra>"}
        for name, colour, rows in groups
    ]
    ticks = {"tickvals": list(range(len(passengers))), "ticktext": [*SIZES[::-1], "under 0.5", *SIZES]}
    minutes = axis("← minutes lost | minutes gained →", tickfont={"size": 10}, **ticks)
    return figure(bars, HEIGHT, xaxis=minutes, yaxis=axis(f"Passengers {subject.period}"), bargap=0.12)


def _losers(origins: pd.DataFrame, subject: Subject) -> Figure:
    texts = [f"{row.passengers:,.0f} lose {row.each:.1f} min" for row in origins.itertuples()]
    bars = {"type": "bar", "orientation": "h", "x": rounded(origins["minutes"], 1), "marker": {"color": RED}}
    bars |= {"name": "Stops whose passengers lose most", "text": texts, "hoverinfo": "skip"}
    lost = axis(f"Passenger-minutes lost {subject.period}", range=[0, 1.6 * origins["minutes"].max()])
    outside = {"textposition": "outside", "constraintext": "none"}
    return figure([bars | outside], HEIGHT, xaxis=lost, yaxis=named_rows(origins["name"]), showlegend=True)
