"""The trips of a day. A feed, a periodic timetable and a short-turn schedule all give them in one form."""

from dataclasses import replace

from transitplan.schemas.tables.declaration import Column, Table, stop_column
from transitplan.schemas.tables.patterns import DIRECTION
from transitplan.schemas.tables.scenario import MAY_ALIGHT, MAY_BOARD, ROUTE_ID, SEQUENCE

TRIPS = Table(
    "trips",
    "Every trip of the plan's day. The score and the exports read these.",
    (
        Column("trip_id", "text", "The trip's id."),
        Column("line_id", "text", "Its line."),
        ROUTE_ID,
        DIRECTION,
        Column("mode", "text", "The kind of vehicle."),
        Column("block_id", "text", "The vehicle that runs it, where its source says.", optional=True),
        Column("continues_as", "text", "The trip into which passengers may stay seated.", optional=True),
        Column("headsign", "text", "What the vehicle shows; else its last stop.", optional=True),
        Column("shape_id", "text", "The shape that it follows.", optional=True),
        Column(
            "direction_id",
            "integer",
            "Its direction on its route, where a feed says.",
            optional=True,
            maximum=1,
        ),
    ),
    key=("trip_id",),
)

TRIP_STOPS = Table(
    "trip_stops",
    "Each trip at the stops that it serves.",
    (
        Column("trip_id", "text", "The trip.", references="trips"),
        SEQUENCE,
        stop_column("stop_id", "The stop."),
        Column("arrival", "clock", "When it arrives.", minimum=None),
        Column("departure", "clock", "When it leaves.", minimum=None),
        Column("km", "number", "Distance from the previous stop; 0 at the first.", optional=True),
        MAY_BOARD,
        MAY_ALIGHT,
    ),
    key=("trip_id", "sequence"),
)

# Under names of their own, so that they can never pass for the trips of a plan.
TODAY_TRIPS = replace(TRIPS, name="today_trips", meaning="As `trips`, for the service that runs today.")
TODAY_TRIP_STOPS = replace(
    TRIP_STOPS,
    name="today_trip_stops",
    meaning="As `trip_stops`, for the service that runs today.",
    columns=(replace(TRIP_STOPS.columns[0], references="today_trips"), *TRIP_STOPS.columns[1:]),
)

CHANGE_RULES = Table(
    "change_rules",
    "Changes that take a time of their own or are not possible. The most specific row applies.",
    (
        stop_column("from_stop", "Where passengers alight."),
        stop_column("to_stop", "Where they board; it may be the same stop."),
        Column("from_route", "text", "The route that they leave; any if blank.", optional=True),
        Column("to_route", "text", "The route that they board; any if blank.", optional=True),
        Column("from_trip", "text", "The trip of today that they leave; any if blank.", optional=True),
        Column("to_trip", "text", "The trip of today that they board; any if blank.", optional=True),
        Column("minutes", "number", "The least time for the change; as usual if blank.", optional=True),
        Column("possible", "flag", "Whether the change can be made at all.", default=True),
    ),
)

TABLES = (TODAY_TRIPS, TODAY_TRIP_STOPS, CHANGE_RULES, TRIPS, TRIP_STOPS)
