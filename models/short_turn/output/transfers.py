"""What the new services change about the periodic timetable's transfers."""

from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from transitplan.models.short_turn.inputs.periodic import repeated, timed_events
from transitplan.models.short_turn.output.outcome import Outcome
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.short_turn import TRANSFER_CHANGES
from transitplan.schemas.views.window import Window

PLACE = ["type", "stop_id", "line_id", "direction"]
Times = dict[Any, np.ndarray]  # by PLACE


def transfer_changes(tables: Tables, outcomes: list[Outcome], span: Window) -> pd.DataFrame:
    """Before and after, each arrival in the span takes the first departure that it can reach."""
    events, period = timed_events(tables)
    rescheduled = [line_id for outcome in outcomes for line_id in outcome.line.corridor.line_ids]
    changes = _used_changes(tables, events, rescheduled)
    at_changes = events[events["stop_id"].isin([*changes["stop_id"], *changes["to_stop"]])]
    before = {
        place: repeated(minutes.to_numpy(), period, span.start, span.end + 2 * period)
        for place, minutes in at_changes.groupby(PLACE)["minute"]
    }
    after = before | _scheduled_times(outcomes, events)
    changes["periodic_minutes"] = [_connection(before, change, span) for change in changes.itertuples()]
    changes["scheduled_minutes"] = [_connection(after, change, span) for change in changes.itertuples()]
    return TRANSFER_CHANGES.frame(changes)


def transfer_note(changes: pd.DataFrame) -> str:
    changes = changes.dropna()
    if changes.empty:
        return "Nobody changes to or from the rescheduled lines, so no timetabled transfer is affected."
    before, after = (
        np.average(changes[f"{when}_minutes"], weights=changes["passengers"])
        for when in ("periodic", "scheduled")
    )
    return (
        f"The new services do not keep the timetabled connections: "
        f"for the {changes['passengers'].sum():,.0f} "
        f"passengers who change to or from them, a change takes {after:.1f} minutes instead of {before:.1f}."
    )


def _used_changes(tables: Tables, events: pd.DataFrame, line_ids: list[str]) -> pd.DataFrame:
    activities = tables["activities"]
    if "activity_loads" in tables:
        activities = activities.drop(columns="passengers").merge(tables["activity_loads"])
    changes = activities[(activities["type"] == "change") & (activities["passengers"] > 0)]
    for end in ("from", "to"):
        names = {"event_id": "event", "stop_id": "stop", "line_id": "line", "direction": "direction"}
        changes = changes.merge(events[list(names)].rename(columns=names).add_prefix(f"{end}_"))
    changes = changes[changes["from_line"].isin(line_ids) | changes["to_line"].isin(line_ids)]
    changes = changes.assign(
        stop_id=changes["from_stop"], least=changes["lower"] / tables["clock"]["units_per_minute"].item()
    )
    key = ["stop_id", "from_line", "from_direction", "to_stop", "to_line", "to_direction"]
    return changes.groupby(key, as_index=False).agg(passengers=("passengers", "sum"), least=("least", "min"))


def _scheduled_times(outcomes: list[Outcome], events: pd.DataFrame) -> Times:
    """Every service of a corridor stands in for each of its lines."""
    times = {}
    for outcome in outcomes:
        corridor, calls = outcome.line.corridor, _calls(outcome)
        own = events[events["line_id"].isin(corridor.line_ids)].sort_values("sequence")
        for (line_id, direction), stop_ids in (
            own.groupby(["line_id", "direction"])["stop_id"].unique().items()
        ):
            heading = int(corridor.stop_ids.index(stop_ids[0]) > corridor.stop_ids.index(stop_ids[-1]))
            for stop_id in stop_ids:
                for kind in ("arrival", "departure"):
                    times[kind, stop_id, line_id, direction] = np.sort(calls[kind, stop_id, heading])
    return times


def _calls(outcome: Outcome) -> dict[tuple[str, str, int], list[float]]:
    calls, opens = defaultdict(list), outcome.line.window.start
    for service in outcome.schedule:
        stop_ids = outcome.line.corridor.stops_towards(service.direction)[service.first :]
        served = np.flatnonzero(~service.skipped)
        for at in served[1:]:
            calls["arrival", stop_ids[at], service.direction].append(opens + service.arrival[at])
        for at in served[:-1]:
            calls["departure", stop_ids[at], service.direction].append(opens + service.departure[at])
    return calls


def _connection(times: Times, change: Any, span: Window) -> float:
    """NaN if no arrival has one."""
    arrivals = times["arrival", change.stop_id, change.from_line, change.from_direction]
    arrivals = arrivals[(span.start <= arrivals) & (arrivals < span.end)]
    departures = times["departure", change.to_stop, change.to_line, change.to_direction]
    reached = np.append(departures, np.nan)[np.searchsorted(departures, arrivals + change.least - 1e-6)]
    return float(pd.Series(reached - arrivals).mean())
