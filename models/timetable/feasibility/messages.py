"""Activities in a planner's words."""

import numpy as np
import pandas as pd

from transitplan.models.timetable.feasibility.first import Conflict
from transitplan.models.timetable.problem import Array
from transitplan.schemas.errors import Fault, InfeasibleError, InputError, OutOfTimeError, TransitplanError
from transitplan.schemas.result import Tables

MOST_NAMED = 20


def conflict_error(tables: Tables, conflict: Conflict) -> TransitplanError:
    named = _name_activities(tables, conflict.activities)
    if conflict.proven:
        return InfeasibleError(
            f"No timetable exists, as these activities conflict:\n{named}\nWiden their bounds."
        )
    return OutOfTimeError(
        f"No timetable was found in time. These activities were the hardest to keep:\n{named}\n"
        "Widen their bounds, or raise --time-limit."
    )


def start_error(tables: Tables, violations: pd.DataFrame) -> InputError:
    broken = np.flatnonzero(tables["activities"]["activity_id"].isin(violations["activity_id"]))
    what = "lacks times for, or breaks," if violations["duration"].isna().any() else "breaks"
    problem = f"The start timetable {what} the bounds of {len(broken):,} activities, such as"
    example = _name_activities(tables, broken[:1]).strip()
    return InputError(Fault(f"{problem} {example}", "Correct those times, or run without a start."))


def _name_activities(tables: Tables, positions: Array) -> str:
    """A list with one activity on each line."""
    activities, events = tables["activities"].iloc[positions], tables["events"].set_index("event_id")
    stops = tables.get("stops", pd.DataFrame(columns=["stop_id", "name"]))
    names = stops.set_index("stop_id")["name"].dropna()
    per_minute = tables["clock"]["units_per_minute"].item()
    has_lines = events["type"].eq("arrival").any()

    def name_event(event_id: int) -> str:
        if not has_lines:
            return f"event {event_id}"
        event = events.loc[event_id]
        stop = names.get(event["stop_id"]) or event["stop_id"]
        return f"the {event['type']} of line {event['line_id']} at stop {stop} (event {event_id})"

    lines = [
        f"  {row.type} {row.activity_id}: {row.lower / per_minute:g} to {row.upper / per_minute:g} minutes "
        f"from {name_event(row.from_event)} to {name_event(row.to_event)}"
        for row in activities.head(MOST_NAMED).itertuples()
    ]
    if len(activities) > MOST_NAMED:
        lines.append(f"  and {len(activities) - MOST_NAMED:,} more")
    return "\n".join(lines)
