"""Vehicles' duties, and the day's periods."""

from transitplan.schemas.tables.declaration import LINK_ENDS, Column, Table, stop_column
from transitplan.schemas.tables.patterns import DIRECTION

TURNAROUNDS = Table(
    "turnarounds",
    "Stops where vehicles need another time between trips than `route.min_turnaround_minutes`.",
    (
        stop_column("stop_id", "Where the trip ends."),
        Column("minutes", "number", "The least time before the vehicle leaves again."),
    ),
    key=("stop_id",),
)

EMPTY_RUNS = Table(
    "empty_runs",
    "Known times for running empty. Other pairs of stops get the estimate that `fleet` describes.",
    (
        *LINK_ENDS,
        Column("minutes", "number", "The time that the run takes."),
        Column("one_way", "flag", "Whether it holds in this direction only.", default=False),
    ),
    key=("from_stop", "to_stop"),
)

VEHICLE_TYPES = Table(
    "vehicle_types",
    "Routes that need vehicles of their own. Other routes share the vehicles of their mode.",
    (
        Column("route_id", "text", "The route, or the line where it has no route."),
        Column("vehicle_type", "text", "Any name. Only routes of one type share vehicles."),
    ),
    key=("route_id",),
)

# These may be given by a scenario.
RULE_TABLES = (TURNAROUNDS, EMPTY_RUNS, VEHICLE_TYPES)

BLOCK_ID = Column("block_id", "text", "The block: one vehicle's work for the day.")
VEHICLE_TYPE = Column("vehicle_type", "text", "The kind of vehicle.")

BLOCKS = Table(
    "blocks",
    "The vehicle of each trip, and how it gets there and away.",
    (
        BLOCK_ID,
        Column("sequence", "integer", "The leg's place in its block, from 1."),
        Column(
            "kind",
            "text",
            "A `trip` in service, an `empty` run between trips, or a run from or to the depot.",
            choices=("trip", "empty", "pull_out", "pull_in"),
        ),
        Column("trip_id", "text", "The trip, if it is one.", optional=True),
        Column("route_id", "text", "The trip's route.", optional=True),
        VEHICLE_TYPE,
        Column("from_stop", "text", "Where the leg starts: a stop or the depot."),
        Column("to_stop", "text", "Where it ends."),
        Column("departure", "clock", "When it starts.", minimum=None),
        Column("arrival", "clock", "When it ends.", minimum=None),
    ),
    key=("block_id", "sequence"),
)

TRIP_SHIFTS = Table(
    "trip_shifts",
    "Trips whose shift would save a vehicle. Each row counts on those above it. None is applied.",
    (
        Column("trip_id", "text", "The trip; any that it continues as move with it."),
        Column("route_id", "text", "Its route."),
        Column("from_stop", "text", "Where it starts."),
        Column("departure", "clock", "When it leaves now.", minimum=None),
        Column("shift_minutes", "number", "Later by this much; earlier if negative.", minimum=None),
        Column("vehicles", "integer", "The vehicles needed after this shift and those above."),
    ),
    key=("trip_id",),
)

PERIOD = Column("period", "text", "The period's name.")

PERIODS = Table(
    "periods",
    "The parts of a planned day.",
    (
        PERIOD,
        Column("start", "clock", "When it starts."),
        Column("end", "clock", "When it ends."),
        Column("busiest", "flag", "Whether the routes were planned for it.", default=False),
        Column("passengers_per_hour", "number", "Who sets out in it."),
        Column("routes", "integer", "The routes that run in it."),
        Column("vehicles", "integer", "The fewest that can run the trips under way in it."),
        Column("vehicle_hours", "number", "In service, in the whole period."),
    ),
    key=("period",),
)

PERIOD_LINES = Table(
    "period_lines",
    "How often each line runs in each period. A line that rests has no row.",
    (
        PERIOD,
        Column("line_id", "text", "The line."),
        Column("trips_per_hour", "number", "In each direction that it runs in.", positive=True),
    ),
    key=("period", "line_id"),
)

DAY_HOURS = Table(
    "day_hours",
    "The day hour by hour, beside today's service where the scenario has its trips.",
    (
        Column("start", "clock", "When the hour starts."),
        Column("passengers", "number", "Who sets out in it."),
        Column("under_way", "number", "The mean number of vehicles in service."),
        Column("vehicles", "integer", "The fewest that can run the trips under way in it."),
        Column("travel_minutes", "number", "The mean journey of those who set out in it.", optional=True),
        Column("today_under_way", "number", "As `under_way`, today.", optional=True),
        Column("today_vehicles", "integer", "As `vehicles`, today.", optional=True),
        Column("today_travel_minutes", "number", "As `travel_minutes`, today.", optional=True),
    ),
    key=("start",),
)

DAY_CHANGES = Table(
    "day_changes",
    "Where the day's trips differ from the timetables of its periods.",
    (
        Column("line_id", "text", "The line."),
        DIRECTION,
        Column(
            "kind",
            "text",
            "A trip was `added` to close a gap between periods, or `shifted` or `dropped` to keep within "
            "the means; or the line is `scheduled` by `short-turn`.",
            choices=("added", "shifted", "dropped", "scheduled"),
        ),
        Column("departure", "clock", "When the trip leaves or would have left, or the schedule starts."),
        Column("minutes", "number", "The shift, or how long the schedule lasts.", default=0, minimum=None),
    ),
)

TABLES = (*RULE_TABLES, BLOCKS, TRIP_SHIFTS, PERIODS, PERIOD_LINES, DAY_HOURS, DAY_CHANGES)
