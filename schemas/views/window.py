"""Whom the score counts, and for how long at most."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import DEMAND
from transitplan.schemas.views.demand import PAIR, period_start, share_within, travelling
from transitplan.schemas.views.network import directed_links
from transitplan.schemas.views.paths import LinkGraph

USUAL_START = 7 * 60.0  # where nothing has a time of day
LEAST_CAP_MINUTES = 120
# A journey stands at stops and makes detours, which the quickest way over the links does not.
CAP_PER_LINK_MINUTE = 2


class Window(NamedTuple):
    """In minutes after midnight."""

    start: float
    end: float

    @property
    def minutes(self) -> float:
        return self.end - self.start


def score_window(tables: Tables, settings: Settings) -> Window:
    """When the passengers who are scored set out: as set, or else in the planning period."""
    score, period = settings.score, settings.period_minutes
    start = _start_of(score.start, score.end, period)
    if start is None:
        start = period_start(tables.get("demand", DEMAND.frame()), settings)
    if start is None:
        start = _start_of(settings.short_turn.start, settings.short_turn.end, period)
    start = USUAL_START if start is None else start
    return Window(start, start + period if score.end is None else score.end)


def schedule_window(tables: Tables, settings: Settings) -> Window:
    """When the passengers of `short-turn` come to its platforms."""
    rules, period = settings.short_turn, settings.period_minutes
    start = _start_of(rules.start, rules.end, period)
    if start is None and settings.score.end is not None:
        return score_window(tables, settings)
    if start is None:
        start = period_start(tables.get("demand", DEMAND.frame()), settings)
    start = USUAL_START if start is None else start
    return Window(start, start + period if rules.end is None else rules.end)


def window_demand(tables: Tables, settings: Settings) -> pd.DataFrame:
    """`origin`, `destination`, `passengers`: each pair that sets out in the window, in a planning period."""
    window, rows = score_window(tables, settings), travelling(tables.get("demand", DEMAND.frame()), settings)
    share = share_within(rows, *window) * settings.period_minutes / window.minutes
    rows = rows.assign(passengers=rows["passengers"] * share.fillna(1))
    return rows[rows["passengers"] > 0].groupby(PAIR, as_index=False, sort=False)["passengers"].sum()


def cap_minutes(tables: Tables, settings: Settings) -> float:
    """The most that a journey counts, and what having none counts. It never depends on the service."""
    if settings.score.cap_minutes is not None:
        return settings.score.cap_minutes
    pairs = window_demand(tables, settings)
    graph = LinkGraph(tables["stops"], directed_links(tables["links"]))
    quickest = graph.minutes(pairs["origin"], pairs["destination"])
    longest = CAP_PER_LINK_MINUTE * quickest[np.isfinite(quickest)].max(initial=0) + settings.period_minutes
    return float(max(LEAST_CAP_MINUTES, 60 * math.ceil(longest / 60)))


def _start_of(start: float | None, end: float | None, period: float) -> float | None:
    return end - period if start is None and end is not None else start
