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
from transitplan.models.demand.tallies import ALL_ROUTES, Tallies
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
FEW_PASSENGERS = 1  # keeps the correction of a quiet stop near 1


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
    in_window = [_is_in(period, window) for period in periods]
    boardings = pd.Series(map(_boardings, periods))
    most_pairs = PAIRS * boardings / boardings.groupby(in_window).transform("sum")

    def estimated(place: int, correction: Floats) -> Floats:
        least_pairs = LEAST_PAIRS[in_window[place]]
        return journeys.estimated(
            periods[place], most_pairs[place], least_pairs, journey_km, correction
        ).round(DECIMALS)

    found = np.array([estimated(place, np.ones(len(journeys.tallies.rows))) for place in range(len(periods))])
    if not found.any():
        raise InputError(NO_JOURNEYS)
    spans = pd.DataFrame([period[:2] for period in periods], columns=["start", "end"]).assign(passengers=1.0)
    planned = _planned(spans, settings)["passengers"].to_numpy()
    modelled = _assigned(journeys, planned @ found, settings)
    if settings.assignment.crowding:
        # The equations are those of empty vehicles. Crowding moves some passengers to other stops and routes.
        uncrowded = journeys.shares @ (planned @ found) * settings.demand.scale
        correction = (uncrowded + FEW_PASSENGERS) / (modelled + FEW_PASSENGERS)
        for place in np.flatnonzero(in_window).tolist():
            found[place] = estimated(place, correction)
        modelled = _assigned(journeys, planned @ found, settings)
    rows = [
        journeys.demand(each).assign(start=period.start, end=period.end)
        for period, each in zip(periods, found, strict=True)
    ]
    fit = _fit(journeys.tallies, _planned(counts, settings), modelled, settings)
    return Estimate(
        pd.concat(rows, ignore_index=True),
        fit,
        float(np.average(journeys.pairs.km, weights=found.sum(axis=0))),
    )


def _planned(rows: pd.DataFrame, settings: Settings) -> pd.DataFrame:
    start = settings.demand.start or 0
    return within(rows, start, start + settings.period_minutes)


def _assigned(journeys: Journeys, passengers: Floats, settings: Settings) -> Floats:
    """By equation: what the assignment of a run makes of the planning period's passengers."""
    brief = settings.assignment.model_copy(update={"max_iterations": MOST_ITERATIONS})
    problem = journeys.problem(passengers, settings.model_copy(update={"assignment": brief}))
    with ThreadPoolExecutor(settings.search.thread_count) as pool:
        flows = find_equilibrium(problem, pool, Deadline()).best.flows
    scaled = passengers * settings.demand.scale
    return journeys.tallies.of_flows(flows.boardings, flows.alightings, journeys.pairs, scaled)


def _fit(tallies: Tallies, counts: pd.DataFrame, modelled: Floats, settings: Settings) -> pd.DataFrame:
    rows = tallies.rows.assign(
        counted=tallies.counted(counts) * settings.demand.scale, modelled=modelled
    ).round(DECIMALS)
    rows = rows[(rows["counted"] > 0) | (rows["modelled"] > 0)].reset_index(drop=True)
    return ESTIMATE_FIT.frame(rows.assign(route_id=rows["route_id"].mask(rows["route_id"] == ALL_ROUTES)))


def _boardings(period: Period) -> float:
    return float(period.counts.loc[period.counts["kind"].isin(GETTING_ON), "passengers"].sum())


def _is_in(period: Period, window: Window) -> bool:
    return not (period.start >= window.end or period.end <= window.start)
