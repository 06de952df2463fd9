"""The service as passengers meet it. `lines` writes it; `timetable` and `short-turn` refine it."""

from transitplan.schemas.tables.declaration import Column, Table, stop_column
from transitplan.schemas.tables.scenario import MAY_ALIGHT, MAY_BOARD, ROUTE_ID, SEQUENCE

DIRECTION = Column("direction", "integer", "0 in the order of `line_stops`, 1 back.", maximum=1)
PATTERN_ID = Column("pattern_id", "text", "The pattern.", references="patterns")

PATTERNS = Table(
    "patterns",
    "One way of running a line in one direction.",
    (
        Column("pattern_id", "text", "The pattern's id."),
        Column("line_id", "text", "Its line."),
        DIRECTION,
        Column("trips_per_hour", "number", "Its frequency.", positive=True),
        Column("capacity", "number", "Places in a vehicle.", positive=True),
        Column("mode", "text", "The kind of vehicle."),
        ROUTE_ID,
    ),
    key=("pattern_id",),
)

PATTERN_STOPS = Table(
    "pattern_stops",
    "The stops that a pattern serves, in order.",
    (
        PATTERN_ID,
        SEQUENCE,
        stop_column("stop_id", "The stop."),
        Column("run_minutes", "number", "Running time from the previous stop; 0 at the first."),
        Column("dwell_minutes", "number", "Time standing here; 0 at both ends."),
        Column("km", "number", "Distance from the previous stop; 0 at the first."),
        MAY_BOARD,
        MAY_ALIGHT,
    ),
    key=("pattern_id", "sequence"),
)

TABLES = (PATTERNS, PATTERN_STOPS)
