"""The depot: where it is, and how far from each stop."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from transitplan.models.blocks.network import Runs
from transitplan.models.blocks.spans import ON_TRACKS
from transitplan.models.blocks.turns import Floats, Turns
from transitplan.schemas.errors import Fault, InputError, did_you_mean
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.tables.scenario import STOPS

SETTING = "fleet.depot"
POSITION = re.compile(r"\s*(-?\d+\.\d+)\s*[,; ]\s*(-?\d+\.\d+)\s*")
FARTHEST_DEGREES = 2


class DepotRuns(NamedTuple):
    """The minutes before and after each run, and the shortest stay between."""

    pull_out: Floats
    pull_in: Floats
    stay: float


def with_depot(tables: Tables, settings: Settings) -> Tables:
    """The tables, in which a depot that is given by its position is a stop. Refuses an unknown one."""
    depot, stops = settings.fleet.depot, tables["stops"]
    if depot is None or depot in set(stops["stop_id"]):
        return tables
    if not (match := POSITION.fullmatch(depot)):
        named = stops.loc[stops["name"].str.casefold() == depot.casefold(), "stop_id"]
        hint = (
            f"The stop of that name is {named.iloc[0]!r}. "
            if len(named)
            else did_you_mean(depot, stops["stop_id"])
        )
        remedy = f"{hint}Give a stop's id, or latitude and longitude as in '43.08, -89.37'."
        raise InputError(Fault(f"the depot {depot!r} is not a stop", remedy, SETTING))
    lat, lon = map(float, match.groups())
    if not (np.hypot(stops["lat"] - lat, stops["lon"] - lon) <= FARTHEST_DEGREES).any():
        remedy = "Write the latitude first, then the longitude; where stops have neither, give a stop's id."
        raise InputError(Fault(f"no stop is anywhere near the depot at {depot}", remedy, SETTING))
    place = STOPS.frame({"stop_id": [depot], "lat": lat, "lon": lon})
    return {**tables, "stops": pd.concat([stops, place], ignore_index=True)}


def uses_depot(spans: pd.DataFrame, settings: Settings) -> pd.Series:
    """By trip. In a mixed fleet it is the depot of the buses."""
    buses = ~spans["mode"].isin([*ON_TRACKS, "ferry"])
    return (buses | (not buses.any())) & (settings.fleet.depot is not None)


def depot_runs(turns: Turns, runs: Runs) -> DepotRuns:
    depot = turns.rows([str(turns.rules.depot)])
    (ends, last), (starts, first) = (
        np.unique(stops, return_inverse=True) for stops in (runs.last, runs.first)
    )
    pull_in, pull_out = turns.empty_minutes(ends, depot), turns.empty_minutes(depot, starts)
    cut_off = np.concatenate([ends[np.isinf(pull_in[:, 0])], starts[np.isinf(pull_out[0])]])
    if len(cut_off):
        problem = f"there is no way between the depot and stop {turns.stops[cut_off[0]]!r}"
        raise InputError(Fault(problem, "Give both coordinates, or a row in empty_runs.", SETTING))
    # The depot is never a short cut, or it would change the count of vehicles.
    saving = turns.least_minutes(ends, starts) - pull_in - pull_out
    return DepotRuns(pull_out[0, first], pull_in[last, 0], max(turns.rules.depot_minutes, saving.max()))
