"""What the new services change about the periodic timetable's transfers."""

from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from transitplan.models.short_turn.inputs.connections import Connections
from transitplan.models.short_turn.inputs.scope import Scope
from transitplan.models.short_turn.output.account import Account
from transitplan.models.short_turn.problem import TOLERANCE
from transitplan.schemas.result import Tables
from transitplan.schemas.tables.short_turn import TRANSFER_CHANGES
from transitplan.schemas.views.window import Window


def transfer_changes(tables: Tables, accounts: list[Account], scope: Scope) -> pd.DataFrame:
    """Before and after, each arrival in the span takes the first departure that it can reach."""
    changes = _used_changes(tables, [line_id for each in accounts for line_id in each.line_ids])
    after = reduce(Connections.with_services, (each.calls for each in accounts), scope.connections)
    for column, times in (("periodic_minutes", scope.connections), ("scheduled_minutes", after)):
        changes[column] = [_connection(times, change, scope.span) for change in changes.itertuples()]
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
        f"For the {changes['passengers'].sum():,.0f} passengers who change to or from the new services, "
        f"a change takes {after:.1f} minutes instead of the timetable's {before:.1f}."
    )


def _used_changes(tables: Tables, line_ids: list[str]) -> pd.DataFrame:
    activities, events = tables["activities"], tables["events"].sort_values(["sequence", "type"])
    if "activity_loads" in tables:
        activities = activities.drop(columns="passengers").merge(tables["activity_loads"])
    changes = activities[(activities["type"] == "change") & (activities["passengers"] > 0)]
    names = {"event_id": "event", "stop_id": "stop", "line_id": "line", "direction": "direction"}
    for end, steps in (("from", 1), ("to", -1)):
        beyond = events.groupby(["pattern_id", "repetition"])["stop_id"].shift(steps)
        changes = changes.merge(
            events[list(names)].rename(columns=names).assign(beyond=beyond).add_prefix(f"{end}_")
        )
    changes = changes[changes["from_line"].isin(line_ids) | changes["to_line"].isin(line_ids)]
    changes = changes.assign(
        stop_id=changes["from_stop"], least=changes["lower"] / tables["clock"]["units_per_minute"].item()
    )
    key = [
        "stop_id",
        "from_line",
        "from_direction",
        "from_beyond",
        "to_stop",
        "to_line",
        "to_direction",
        "to_beyond",
    ]
    return changes.groupby(key, as_index=False).agg(passengers=("passengers", "sum"), least=("least", "min"))


def _connection(times: Connections, change: Any, span: Window) -> float:
    """NaN if no arrival has one."""
    arrivals = times.arrivals(change.from_line, change.from_beyond, change.stop_id)
    arrivals = arrivals[(span.start <= arrivals) & (arrivals < span.end)]
    departures = times.departures(change.to_line, change.to_stop, change.to_beyond)
    reached = np.append(departures, np.nan)[np.searchsorted(departures, arrivals + change.least - TOLERANCE)]
    return float(pd.Series(reached - arrivals).mean())
