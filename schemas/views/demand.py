"""The demand table as the stages count it. It is stored unscaled; these views apply `demand.scale`."""

import numpy as np
import pandas as pd

from transitplan.schemas.settings import Settings

PAIR = ["origin", "destination"]


def travelling(demand: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The scaled rows in which somebody goes from one stop to another."""
    rows = demand[(demand["origin"] != demand["destination"]) & (demand["passengers"] > 0)]
    return rows.assign(passengers=rows["passengers"] * settings.demand.scale)


def period_start(demand: pd.DataFrame, settings: Settings) -> float | None:
    """When the planning period starts: as set, or when most set out. None where demand has no times."""
    if settings.demand.start is not None:
        return settings.demand.start
    spans = travelling(demand, settings).groupby(["start", "end"], as_index=False)["passengers"].sum()
    if spans.empty:
        return None
    # The count is piecewise linear in the start: it peaks where the period and a span share an end.
    starts = np.union1d(
        spans["start"], np.maximum(spans["end"] - settings.period_minutes, spans["start"].min())
    )
    counts = [spans["passengers"] @ share_within(spans, at, at + settings.period_minutes) for at in starts]
    return float(starts[np.argmax(np.round(counts, 6))])


def share_within(demand: pd.DataFrame, start: float, end: float) -> pd.Series:
    """The share of each timed row that sets out between `start` and `end`; NaN for rows without times."""
    overlap = np.minimum(demand["end"], end) - np.maximum(demand["start"], start)
    return overlap.clip(lower=0) / (demand["end"] - demand["start"])


def period_rows(demand: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """The travelling rows, each with its passengers in the planning period."""
    rows = travelling(demand, settings)
    if (start := period_start(demand, settings)) is not None:
        share = share_within(rows, start, start + settings.period_minutes).fillna(1)
        rows = rows.assign(passengers=rows["passengers"] * share)
    return rows[rows["passengers"] > 0]


def period_demand(demand: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    """`origin`, `destination`, `passengers`: one row for each pair that travels in the planning period."""
    return period_rows(demand, settings).groupby(PAIR, as_index=False, sort=False)["passengers"].sum()
