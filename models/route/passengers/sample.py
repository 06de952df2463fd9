"""A sample of the origins, for networks in which routing everybody for each timetable would take too long."""

import numpy as np
import pandas as pd

# Events x origins: beyond the first a sample is taken, of the size of the second.
MOST_IN_FULL = 50_000_000
SAMPLED = 15_000_000


def sample_origins(demand: pd.DataFrame, events: int) -> pd.DataFrame:
    """Systematic sampling by size: the chosen origins' passengers are scaled to stand for all."""
    totals = demand.groupby("origin")["passengers"].sum().sort_values(kind="stable")
    if events * len(totals) <= MOST_IN_FULL:
        return demand
    count = max(SAMPLED // events, 1)
    marks = (np.arange(count) + 0.5) * totals.sum() / count
    hits = np.bincount(np.searchsorted(totals.cumsum(), marks), minlength=len(totals))
    scale = demand["origin"].map(hits * totals.sum() / count / totals)
    return demand.assign(passengers=demand["passengers"] * scale)[scale > 0]
