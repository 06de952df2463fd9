"""What `lines` adds to `lines`, `line_stops` and the patterns."""

from transitplan.schemas.tables.declaration import LINK_ENDS, Column, Table
from transitplan.schemas.tables.patterns import DIRECTION

PLANNED_LOADS = Table(
    "planned_loads",
    "What the line plan carries over each link, by direction.",
    (
        *LINK_ENDS,
        Column("passengers", "number", "Load in the planning period."),
        Column("capacity", "number", "Places offered in the planning period."),
    ),
    key=("from_stop", "to_stop"),
)

LINE_DEPARTURES = Table(
    "line_departures",
    "When the lines set out in the timetable that they were planned with. `timetable` starts there.",
    (
        Column("line_id", "text", "The line."),
        DIRECTION,
        Column("minute", "number", "Of the period, for its first trip; the others follow evenly."),
    ),
    key=("line_id", "direction"),
)

NEEDED_PLACES = Table(
    "needed_places",
    "The places that `travel_time` tried to offer on busy links, against crowding.",
    (*LINK_ENDS, Column("places", "number", "In the planning period.")),
    key=("from_stop", "to_stop"),
)

LINE_CHANGES = Table(
    "line_changes",
    "The routes that `travel_time` changed. The worth of a change is what undoing it alone would lose.",
    (
        Column("route_id", "text", "The route."),
        Column(
            "change", "text", "What happens to it.", choices=("added", "withdrawn", "rerouted", "frequency")
        ),
        Column("from_stop", "text", "One end of its main line: in the plan or, if withdrawn, today."),
        Column("to_stop", "text", "The other end."),
        Column("trips_per_hour_before", "number", "Today, as the mean of its directions."),
        Column("trips_per_hour", "number", "In the plan."),
        Column("stops_gained", "integer", "Stops that it did not serve before."),
        Column("stops_lost", "integer", "Stops that it no longer serves."),
        Column(
            "minutes_saved",
            "number",
            "By all passengers of a planning period together; blank after an interrupt.",
            optional=True,
            minimum=None,
        ),
        Column("vehicles_added", "number", "In service or turning, on average.", minimum=None),
    ),
    key=("route_id",),
)

TABLES = (PLANNED_LOADS, LINE_DEPARTURES, NEEDED_PLACES, LINE_CHANGES)
