"""Where passengers go at equilibrium. Flows are per planning period."""

from transitplan.schemas.table import LINK_ENDS, PAIR, Column, Table
from transitplan.schemas.tables.patterns import PATTERN_ID
from transitplan.schemas.tables.scenario import SEQUENCE

SEGMENT_LOADS = Table(
    "segment_loads",
    "Each pattern between two successive stops; `sequence` is that of `from_stop`.",
    (
        PATTERN_ID,
        Column("line_id", "text", "Its line."),
        SEQUENCE,
        *LINK_ENDS,
        Column("passengers", "number", "On board."),
        Column("capacity", "number", "Places offered."),
        Column("load_factor", "number", "`passengers` over `capacity`."),
    ),
    key=("pattern_id", "sequence"),
)

EXPECTED_TIMES = Table(
    "expected_times",
    "The mean journey of each pair that can be served.",
    (
        *PAIR,
        Column("passengers", "number", "In the planning period."),
        Column("wait_minutes", "number", "At all stops."),
        Column("ride_minutes", "number", "On board."),
        Column("walk_minutes", "number", "On foot."),
        Column("boardings", "number", "Vehicles boarded."),
    ),
    key=("origin", "destination"),
)

TABLES = (SEGMENT_LOADS, EXPECTED_TIMES)
