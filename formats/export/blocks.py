"""Which vehicle runs which trip of the day."""

import heapq
from collections import defaultdict
from itertools import count

import pandas as pd

from transitplan.formats.export.takeover import TOLERANCE_MINUTES
from transitplan.schemas.plan import Plan

Place = tuple[str, str]  # a line and a stop


def blocks(calls: pd.DataFrame, plan: Plan) -> pd.Series:
    """By trip, from 1. A trip takes the vehicle that has waited longest; a train keeps its scheduled duty."""
    trips = calls.groupby("trip").agg(
        line_id=("line_id", "first"),
        train_id=("train_id", "first"),
        start=("stop_id", "first"),
        end=("stop_id", "last"),
        departure=("departure", "first"),
        arrival=("arrival", "last"),
    )
    ends_duty = trips["train_id"].isna() | ~trips.duplicated(["line_id", "train_id"], keep="last")
    onward, new_blocks = _turnarounds(plan), count(1)
    waiting: defaultdict[Place, list[tuple[float, int]]] = defaultdict(list)
    on_duty: dict[tuple[str, str], int] = {}
    chosen = []
    for trip in trips.assign(ends_duty=ends_duty).itertuples():
        queue, here = waiting[trip.line_id, trip.start], (trip.line_id, trip.end)
        if (block := on_duty.pop((trip.line_id, trip.train_id), None)) is None:
            is_ready = queue and queue[0][0] <= trip.departure + TOLERANCE_MINUTES
            block = heapq.heappop(queue)[1] if is_ready else next(new_blocks)
        chosen.append(block)
        if trip.ends_duty:
            place, minutes = onward.get(here, (here, plan.settings.route.min_turnaround_minutes))
            heapq.heappush(waiting[place], (trip.arrival + minutes, block))
        else:
            on_duty[trip.line_id, trip.train_id] = block
    return pd.Series(chosen, index=trips.index)


def _turnarounds(plan: Plan) -> dict[Place, tuple[Place, float]]:
    """From where a line ends: where its vehicles start next, and the least minutes until then."""
    if "activities" not in plan.tables:
        return {}
    events, turns = (
        plan.tables["events"].set_index("event_id"),
        plan.tables["activities"].query("type == 'turnaround'"),
    )
    ends, starts = (
        events.loc[turns[side], ["line_id", "stop_id"]].itertuples(index=False, name=None)
        for side in ("from_event", "to_event")
    )
    minutes = turns["lower"] / plan.tables["clock"]["units_per_minute"].item()
    return dict(zip(ends, zip(starts, minutes, strict=True), strict=True))
