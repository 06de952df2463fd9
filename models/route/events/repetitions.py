"""Repeats each pattern's one trip over the period."""

import numpy as np
import pandas as pd

from transitplan.models.route.events.size import check_size
from transitplan.schemas.tables.route import ACTIVITIES, EVENTS, HEADWAY_TIMES

BETWEEN_ALL_REPETITIONS = ("change", "headway")


def offset(repetition: np.ndarray, repetitions: np.ndarray | int, period: int) -> np.ndarray:
    """Time units after the first repetition, which is number 0: even to within one unit."""
    return repetition * period // repetitions


def repeat_counts(activities: pd.DataFrame, events: pd.DataFrame) -> np.ndarray:
    """How many activities each one becomes."""
    repetitions = events["repetitions"].to_numpy()
    across = activities["type"].isin(BETWEEN_ALL_REPETITIONS)
    return repetitions[activities["from_event"]] * np.where(across, repetitions[activities["to_event"]], 1)


class Repeater:
    """Events are numbered from 1, by pattern, then repetition, then order of travel."""

    def __init__(self, events: pd.DataFrame, period: int) -> None:
        self._events, self._period = events, period
        self._repetitions = events["repetitions"].to_numpy()
        by_pattern = events.groupby("pattern")
        place, self._stride = by_pattern.cumcount().to_numpy(), by_pattern.transform("size").to_numpy()
        earlier = self._repetitions.cumsum() - self._repetitions * (place + 1)
        self._first_id = earlier + place + 1
        self._event, self._repetition = enumerate_copies(self._repetitions)

    def events(self) -> pd.DataFrame:
        events = self._events[[column.name for column in EVENTS.columns if column.name != "repetition"]]
        events = events.iloc[self._event].assign(event_id=self._all_ids(), repetition=self._repetition + 1)
        return EVENTS.frame(events.sort_values("event_id", ignore_index=True))

    def times(self, first_times: np.ndarray) -> pd.DataFrame:
        """Of all events, from those of the first repetition."""
        later = offset(self._repetition, self._repetitions[self._event], self._period)
        times = pd.DataFrame(
            {"event_id": self._all_ids(), "time": (first_times[self._event] + later) % self._period}
        )
        return HEADWAY_TIMES.frame(times.sort_values("event_id", ignore_index=True))

    def activities(self, activities: pd.DataFrame, turnarounds: pd.DataFrame) -> pd.DataFrame:
        """Each one's copies share its passengers evenly. Sync activities tie the repetitions together."""
        counts = repeat_counts(activities, self._events)
        check_size("activities", counts.sum() + (self._repetitions - 1).sum())
        rows, copy = enumerate_copies(counts)
        copies = activities.assign(passengers=activities["passengers"] / counts).iloc[rows]
        tails, heads = copies["from_event"].to_numpy(), copies["to_event"].to_numpy()
        across, leaving = np.divmod(copy, self._repetitions[tails])
        reached = np.where(copies["type"].isin(BETWEEN_ALL_REPETITIONS), across, leaving)
        copies = copies.assign(from_event=self._id(tails, leaving), to_event=self._id(heads, reached))
        turnarounds = turnarounds.assign(
            from_event=self._id(turnarounds["from_event"], turnarounds["repetition"]),
            to_event=self._id(turnarounds["to_event"], turnarounds["to_repetition"]),
        )
        every = pd.concat([copies, turnarounds, self._syncs()], ignore_index=True).fillna({"passengers": 0})
        return ACTIVITIES.frame(every.assign(activity_id=every.index + 1))

    def _syncs(self) -> pd.DataFrame:
        event, earlier = enumerate_copies(self._repetitions - 1)
        before, after = (offset(earlier + step, self._repetitions[event], self._period) for step in (0, 1))
        ends = {"from_event": self._id(event, earlier), "to_event": self._id(event, earlier + 1)}
        return pd.DataFrame({"type": "sync", **ends, "lower": after - before, "upper": after - before})

    def _id(self, event: np.ndarray, repetition: np.ndarray) -> np.ndarray:
        return self._first_id[event] + repetition * self._stride[event]

    def _all_ids(self) -> np.ndarray:
        return self._id(self._event, self._repetition)


def enumerate_copies(counts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each row as often as its count says, and which of its copies that is."""
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) - (counts.cumsum() - counts)[rows]
