"""One trip of each pattern. The stage works on these and repeats them over the period at the very end."""

import numpy as np
import pandas as pd

from transitplan.models.route.events.clock import Clock
from transitplan.models.route.events.frequencies import repeated_patterns
from transitplan.schemas.result import Tables
from transitplan.schemas.settings import Settings
from transitplan.schemas.views.network import ENDS, directed_links

ACTIVITY_COLUMNS = ["type", "from_event", "to_event", "lower", "upper"]


def pattern_calls(tables: Tables, settings: Settings) -> pd.DataFrame:
    """`pattern_stops` in order, with their pattern, `repetitions`, and the link that leads to each."""
    calls = (
        repeated_patterns(tables, settings)
        .merge(tables["pattern_stops"])
        .sort_values(["pattern", "sequence"])
    )
    calls = calls.assign(from_stop=calls.groupby("pattern")["stop_id"].shift(), to_stop=calls["stop_id"])
    links = directed_links(tables["links"], "transit")[[*ENDS, "max_minutes", "headway_minutes"]]
    calls = calls.merge(links, how="left", on=ENDS)
    zones = tables["stops"].loc[tables["stops"]["kind"] == "zone", "stop_id"]
    calls = calls.assign(at_zone=calls["stop_id"].isin(zones), own_headway=calls["headway_minutes"].notna())
    return calls.fillna({"headway_minutes": settings.route.headway_minutes})


def trip_events(calls: pd.DataFrame, clock: Clock, settings: Settings) -> pd.DataFrame:
    """In order of travel, with `event_id` as index and column.

    `lower` and `upper` bound the time since the trip's previous event. `from_stop`, `to_stop` and
    `headway` describe the link that a departure enters or an arrival leaves.
    """
    link = [*ENDS, "headway_minutes", "own_headway"]
    arrivals = calls.assign(
        type="arrival",
        for_passengers=calls["may_alight"],
        **_bounds(calls, "run_minutes", calls["max_minutes"], clock),
    )
    departures = calls.assign(
        type="departure",
        for_passengers=calls["may_board"],
        **_bounds(calls, "dwell_minutes", settings.route.dwell_minutes[1], clock),
        **calls.groupby("pattern")[link].shift(-1),
    )
    events = pd.concat([arrivals, departures]).dropna(subset=ENDS).sort_index(kind="stable")
    events = events.reset_index(drop=True)
    return events.assign(event_id=events.index, headway=clock.units_up(events["headway_minutes"]))


def trip_activities(events: pd.DataFrame) -> pd.DataFrame:
    """The drives and waits."""
    reached = events[events["pattern"].duplicated()]
    return reached.assign(
        type=np.where(reached["type"] == "arrival", "drive", "wait"),
        from_event=reached["event_id"] - 1,
        to_event=reached["event_id"],
    )[ACTIVITY_COLUMNS]


def _bounds(calls: pd.DataFrame, least: str, most: pd.Series | float, clock: Clock) -> dict[str, np.ndarray]:
    """Running totals are rounded, not single times, so that errors do not add up along a line."""
    total = calls.groupby("pattern")[least].cumsum()
    before = total.groupby(calls["pattern"]).shift(fill_value=0)
    lower = clock.units(total) - clock.units(before)
    slack = clock.units((most - calls[least]).clip(lower=0).fillna(0))
    return {"lower": lower, "upper": lower + np.minimum(slack, clock.period - 1)}
