"""Vehicles' duties, and the day's periods."""

from transitplan.schemas.tables.declaration import LINK_ENDS, Column, Table, stop_column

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

TABLES = (*RULE_TABLES, BLOCKS, TRIP_SHIFTS)
