"""Who gains and who loses between two plans."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from transitplan.report.figure import (
    BLUE,
    PALE,
    RED,
    Figure,
    View,
    Views,
    axis,
    figure,
    hover,
    plain,
    rounded,
)
from transitplan.report.maps.base_map import map_figure, outline
from transitplan.report.maps.positions import Positions
from transitplan.report.subject import Subject
from transitplan.report.wording import counted, quoted
from transitplan.schemas.plan import Plan
from transitplan.schemas.views.demand import PAIR

HEIGHT = 400
NOTICED_MINUTES = 0.5
STEPS = (NOTICED_MINUTES, 2, 5, 10)
SIZES = ("0.5 to 2", "2 to 5", "5 to 10", "over 10")
MOST_ORIGINS = 400
PARTS = {
    "journeys": ["wait_minutes", "ride_minutes", "transfer_minutes"],
    "expected_times": ["wait_minutes", "ride_minutes", "walk_minutes"],
}


def gain_views(subject: Subject, others: Sequence[Plan], positions: Positions) -> Views:
    views = Views()
    for other in others:
        shared = [name for name in PARTS if all(len(p.tables.get(name, ())) for p in (subject.plan, other))]
        if shared and other is not subject.plan:
            views[other.name] = partial(_view, subject, other, shared[0], positions)
    return views


def minutes_saved(plan: Plan, other: Plan, table: str) -> pd.DataFrame:
    """The plan's pairs with `saved` against the other plan, blank where that does not serve them."""
    own, others = (each.tables[table].set_index(PAIR) for each in (plan, other))
    saved = others[PARTS[table]].sum(axis=1).reindex(own.index) - own[PARTS[table]].sum(axis=1)
    return own[["passengers"]].assign(saved=saved).reset_index()


def _view(subject: Subject, other: Plan, table: str, positions: Positions) -> View:
    all_pairs = minutes_saved(subject.plan, other, table)
    pairs, title = all_pairs.dropna(), f"Under {quoted([subject.plan])} instead of {quoted([other])}"
    if not (pairs["saved"].abs() >= NOTICED_MINUTES).any():
        return View({}, f"{title}, nobody whom both serve gains or loses half a minute.")
    gainers, losers = (_group(pairs, sign, verb) for sign, verb in ((1, "gain"), (-1, "lose")))
    caption = f"{title}, {gainers}, and {losers}. For the rest the change is under half a minute."
    caption += " The map shows where their journeys start; a larger triangle is more passenger-minutes."
    if only_here := all_pairs.loc[all_pairs["saved"].isna(), "passengers"].sum():
        caption += f" Left out: {counted(only_here, 'passenger')} whom {quoted([other])} does not serve."
    return View(
        {"gains": _histogram(pairs, subject), "origins": _origin_map(pairs, subject, positions)}, caption
    )


def _group(pairs: pd.DataFrame, sign: int, verb: str) -> str:
    group = pairs[sign * pairs["saved"] >= NOTICED_MINUTES]
    if not (passengers := group["passengers"].sum()):
        return f"nobody {verb}s"
    mean = abs(group["saved"] @ group["passengers"]) / passengers
    return f"{passengers / pairs['passengers'].sum():.1%} of passengers {verb} {mean:.1f} minutes on average"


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


def _origin_map(pairs: pd.DataFrame, subject: Subject, positions: Positions) -> Figure:
    origins = (
        pairs.assign(total=pairs["saved"] * pairs["passengers"])
        .groupby("origin")[["total", "passengers"]]
        .sum()
    )
    origins = origins.assign(size=origins["total"].abs()).nlargest(MOST_ORIGINS, "size")
    traces = [outline(subject, positions)]
    for sign, name, colour, symbol in ((1, "Gain", BLUE, "triangle-up"), (-1, "Lose", RED, "triangle-down")):
        own = origins[sign * origins["total"] > 1e-6]
        points, sizes = positions.of(own.index), 5 + 17 * np.sqrt(own["size"] / origins["size"].max())
        traces.append(
            {
                "name": f"{name} on balance",
                "mode": "markers",
                "x": rounded(points[:, 0]),
                "y": rounded(points[:, 1]),
            }
            | {"marker": {"color": colour, "symbol": symbol, "size": rounded(sizes)}}
            | hover(
                f"From {plain(subject.stop_names[stop])}: {passengers:,.0f} passengers "
                f"{name.lower()} {size / passengers:.2f} min each"
                for stop, _, passengers, size in own.itertuples()
            )
        )
    return map_figure(traces, HEIGHT, showlegend=True)
