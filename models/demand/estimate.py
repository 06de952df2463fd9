"""The estimate for the whole day, and its check by the assignment itself."""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.assign.equilibrium.iteration import find_equilibrium
from transitplan.models.assign.problem import Floats
from transitplan.models.common.deadline import Deadline
from transitplan.models.demand.journeys import NO_JOURNEYS, Journeys
from transitplan.models.demand.periods import Period, periods_of, within
from transitplan.models.demand.tallies import ALL_ROUTES
from transitplan.schemas.errors import InputError
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.counts import ESTIMATE_FIT, GETTING_ON
from transitplan.schemas.views.network import line_patterns
from transitplan.schemas.views.window import Window, score_window

# For the window, and as many again for the rest of the day.
PAIRS = 20_000
LEAST_PAIRS = {True: 4, False: 1}  # of a stop at either end, by whether the period is in the window
MOST_ITERATIONS = 8
DECIMALS = 4


class Estimate(NamedTuple):
    demand: pd.DataFrame
    fit: pd.DataFrame
    mean_km: float
    """Of a journey, in a straight line."""


def estimate_demand(
    tables: Tables, counts: pd.DataFrame, settings: Settings, journey_km: float | None = None
) -> Estimate:
    """Demand in the counts' own measure and times, for the scenario's `lines`.

    `journey_km` is the mean length of a journey in a straight line, where it is known.
    """
    journeys = Journeys({**tables, **line_patterns(tables, settings)}, counts, settings)
    window = score_window(tables, settings)
    periods = [period for period in periods_of(counts, window.start) if _boardings(period)]
    by_window = {
        inside: [each for each in periods if _is_in(each, window) == inside] for inside in LEAST_PAIRS
    }
    found = []
    for inside, group in by_window.items():
        for period in group:
            most_pairs = PAIRS * _boardings(period) / sum(map(_boardings, group))
            passengers = journeys.estimated(period, most_pairs, LEAST_PAIRS[inside], journey_km)
            found.append((period, passengers.round(DECIMALS)))
    total = sum(passengers for _, passengers in found)
    if not np.any(total):
        raise InputError(NO_JOURNEYS)
    rows = [journeys.demand(values).assign(start=period.start, end=period.end) for period, values in found]
    mean_km = float(np.average(journeys.pairs.km, weights=total))
    return Estimate(pd.concat(rows, ignore_index=True), _fit(journeys, counts, found, settings), mean_km)


def _fit(
    journeys: Journeys, counts: pd.DataFrame, found: list[tuple[Period, Floats]], settings: Settings
) -> pd.DataFrame:
    """The planning period's demand goes through the assignment as it will in a run, crowding included."""
    start = settings.demand.start or 0
    end = start + settings.period_minutes
    spans = pd.DataFrame(
        [(period.start, period.end, 1.0) for period, _ in found], columns=["start", "end", "passengers"]
    )
    passengers = within(spans, start, end)["passengers"].to_numpy() @ np.array(
        [values for _, values in found]
    )
    brief = settings.assignment.model_copy(update={"max_iterations": MOST_ITERATIONS})
    problem = journeys.problem(passengers, settings.model_copy(update={"assignment": brief}))
    with ThreadPoolExecutor(settings.search.thread_count) as pool:
        flows = find_equilibrium(problem, pool, Deadline()).best.flows
    scale, tallies = settings.demand.scale, journeys.tallies
    rows = tallies.rows.assign(
        counted=tallies.counted(within(counts, start, end)) * scale,
        modelled=tallies.of_flows(flows.boardings, flows.alightings, journeys.pairs, passengers * scale),
    ).round(DECIMALS)
    rows = rows[(rows["counted"] > 0) | (rows["modelled"] > 0)].reset_index(drop=True)
    return ESTIMATE_FIT.frame(rows.assign(route_id=rows["route_id"].mask(rows["route_id"] == ALL_ROUTES)))


def _boardings(period: Period) -> float:
    return float(period.counts.loc[period.counts["kind"].isin(GETTING_ON), "passengers"].sum())


def _is_in(period: Period, window: Window) -> bool:
    return not (period.start >= window.end or period.end <= window.start)
