"""The vehicles that a timetable needs."""

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment

from transitplan.models.route.passengers.graph import event_rows
from transitplan.schemas.result import Tables

TERMINAL = ["line_id", "direction", "stop_id"]


def count_vehicles(network: Tables, times: np.ndarray, durations: np.ndarray) -> float | None:
    """Exact where turnarounds close every vehicle's cycle; else each line's time in service, rounded up."""
    kind, period = network["activities"]["type"], network["clock"]["period"].item()
    if not (kind == "drive").any():
        return None
    tails, heads = event_rows(network)
    in_service, turning = kind.isin(["drive", "wait"]).to_numpy(), (kind == "turnaround").to_numpy()
    left, reached = np.sort(tails[in_service | turning]), np.sort(heads[in_service | turning])
    if np.array_equal(left, reached):
        return float(durations[in_service].sum() + _turning_time(network, times, turning)) / period
    lines = network["events"]["line_id"].to_numpy()[tails[in_service]]
    return float(np.ceil(pd.Series(durations[in_service]).groupby(lines).sum() / period).sum())


def _turning_time(network: Tables, times: np.ndarray, turning: np.ndarray) -> int:
    """The least in total, as a vehicle may take any repetition of the trip that its turnaround leads to."""
    period = network["clock"]["period"].item()
    tails, heads = (rows[turning] for rows in event_rows(network))
    terminal = network["events"].groupby(TERMINAL).ngroup().to_numpy()
    turnarounds = network["activities"][turning]
    total = 0
    for rows in turnarounds.groupby([terminal[tails], terminal[heads]]).indices.values():
        least = turnarounds["lower"].to_numpy()[rows, None]
        stands = (times[heads[rows]] - times[tails[rows], None] - least) % period + least
        total += stands[linear_sum_assignment(stands)].sum()
    return total
