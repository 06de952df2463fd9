"""How much faster or slower the lines run in a period than in the scenario's window."""

import pandas as pd

from transitplan.models.day.today import Today
from transitplan.schemas.views.network import ENDS
from transitplan.schemas.views.window import Window

# A line that shares less of its way with today's trips of the period gets the whole network's factor.
LEAST_KNOWN_SHARE = 0.3


def running_time_factors(
    courses: pd.DataFrame, today: Today, window: Window, reference: Window
) -> list[tuple[str, float]]:
    """By line: what today's trips take for its hops in the `window`, over what they take in the `reference`.

    `courses` has the lines' calls in order. Only a route's own trips are compared with each other, so that
    an express which runs in the peak alone does not make a street look slow at noon.
    """
    hops = _hops(today)
    times = pd.concat({"then": _means(hops, window), "usual": _means(hops, reference)}, axis=1).dropna()
    if not times["usual"].sum() or not times["then"].sum():
        return []
    overall = times["then"].sum() / times["usual"].sum()
    ways = courses.assign(
        from_stop=courses.groupby("trip_id")["stop_id"].shift(), to_stop=courses["stop_id"]
    ).join(times.groupby(ENDS).mean(), on=ENDS)
    by_line = ways.groupby("line_id")[["then", "usual", "run_minutes"]].sum()
    is_known = (by_line["usual"] >= LEAST_KNOWN_SHARE * by_line["run_minutes"]) & by_line.gt(0).all(axis=1)
    factors = (by_line["then"] / by_line["usual"]).where(is_known, overall).round(3)
    return [(str(line_id), float(factor)) for line_id, factor in factors.items() if factor != 1]


def _hops(today: Today) -> pd.DataFrame:
    before = today.calls.groupby("trip_id")[["stop_id", "departure"]].shift()
    hops = today.calls.assign(
        from_stop=before["stop_id"],
        to_stop=today.calls["stop_id"],
        leaves=before["departure"],
        minutes=today.calls["arrival"] - before["departure"],
    )
    return hops.dropna(subset="from_stop").join(today.spans["route_id"], on="trip_id")


def _means(hops: pd.DataFrame, window: Window) -> pd.Series:
    within = hops[hops["leaves"].between(window.start, window.end, inclusive="left")]
    return within.groupby(["route_id", *ENDS])["minutes"].mean()
