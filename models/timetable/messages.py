"""Activities in a planner's words."""

import pandas as pd

from transitplan.models.timetable.problem import Array
from transitplan.schemas.result import Tables

MOST_NAMED = 20


def name_activities(tables: Tables, positions: Array) -> str:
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
        f"  {activity.type} {activity.activity_id}: {activity.lower / per_minute:g} to {activity.upper / per_minute:g} "
        f"minutes from {name_event(activity.from_event)} to {name_event(activity.to_event)}"
        for activity in activities.head(MOST_NAMED).itertuples()
    ]
    if len(activities) > MOST_NAMED:
        lines.append(f"  and {len(activities) - MOST_NAMED:,} more")
    return "\n".join(lines)
