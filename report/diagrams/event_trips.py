"""One period's trips with their passengers, read from the event-activity network.

Only this knows the times of a library's instance, which has no `trips`, and loads before the assignment.
"""

from typing import NamedTuple

from transitplan.schemas.result import Tables


class EventTrip(NamedTuple):
    direction: int
    stops: list[str]
    arrivals: list[float]
    """Minutes from the start of the period in which it sets out."""
    departures: list[float]
    passengers: list[float]
    """From each stop to the next."""


def event_trips(tables: Tables) -> dict[str, list[EventTrip]]:
    """By line."""
    if not {"timetable", "activity_loads"} <= tables.keys():
        return {}
    units = tables["clock"]["units_per_minute"].item()
    events = tables["events"].merge(tables["timetable"])
    stop_of = dict(zip(events["event_id"].tolist(), events["stop_id"].tolist(), strict=True))
    on_board = tables["activities"].drop(columns="passengers").query("type in ('drive', 'wait')")
    on_board = on_board.merge(tables["activity_loads"])
    steps = on_board[["from_event", "to_event", "type", "duration", "passengers"]].to_numpy(object).tolist()
    onward = {tail: step for tail, *step in steps}
    # A circular line has no first event: it starts wherever it is first met.
    starts = events.assign(is_later=events["event_id"].isin(on_board["to_event"]))
    starts = starts.sort_values("is_later", kind="stable")[["event_id", "line_id", "direction", "time"]]
    trips: dict[str, list[EventTrip]] = {}
    for event, line_id, direction, time in starts.to_numpy(object).tolist():
        if event not in onward:
            continue
        trip = EventTrip(direction, [stop_of[event]], [time / units], [time / units], [])
        while event in onward:
            event, kind, duration, passengers = onward.pop(event)
            time += duration
            if kind == "wait":
                trip.departures[-1] = time / units
            else:
                trip.stops.append(stop_of[event])
                trip.arrivals.append(time / units)
                trip.departures.append(time / units)
                trip.passengers.append(passengers)
        if trip.passengers:
            trips.setdefault(line_id, []).append(trip)
    return trips
