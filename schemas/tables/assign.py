"""Where passengers go at equilibrium. Flows are per planning period."""

from transitplan.schemas.tables.declaration import LINK_ENDS, PAIR, Column, Table, stop_column
from transitplan.schemas.tables.patterns import PATTERN_ID
from transitplan.schemas.tables.scenario import SEQUENCE

LINE = Column("line_id", "text", "The line.")
STOP = stop_column("stop_id", "The stop.")
PASSENGERS = Column("passengers", "number", "In the planning period.")

SEGMENT_LOADS = Table(
    "segment_loads",
    "Each pattern between two successive stops; `sequence` is that of `from_stop`.",
    (
        PATTERN_ID,
        LINE,
        SEQUENCE,
        *LINK_ENDS,
        Column("passengers", "number", "On board."),
        Column("boardings", "number", "Those of them who got on at `from_stop`.", optional=True),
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
        PASSENGERS,
        Column("wait_minutes", "number", "At all stops."),
        Column("ride_minutes", "number", "On board, alighting included."),
        Column("walk_minutes", "number", "On foot."),
        Column("boardings", "number", "Vehicles boarded."),
        Column(
            "perceived_minutes",
            "number",
            "The cost of the pair's best strategy, with weights and crowding; blank if the gap is unknown.",
            optional=True,
        ),
    ),
    key=("origin", "destination"),
)

BOARDINGS = Table(
    "boardings",
    "Who gets on and off each line at each of its stops, both directions together.",
    (
        STOP,
        LINE,
        Column("boardings", "number", "Getting on."),
        Column("alightings", "number", "Getting off."),
    ),
    key=("stop_id", "line_id"),
)

TRANSFERS = Table(
    "transfers",
    "Those who board a line at a stop after an earlier ride, with or without a walk between.",
    (STOP, LINE, PASSENGERS),
    key=("stop_id", "line_id"),
)

WALK_LOADS = Table(
    "walk_loads",
    "Each direction of each walking link.",
    (*LINK_ENDS, PASSENGERS),
    key=("from_stop", "to_stop"),
)

UNREACHABLE_PAIRS = Table(
    "unreachable_pairs",
    "Demand that no sequence of rides and walks can serve.",
    (*PAIR, PASSENGERS),
    key=("origin", "destination"),
)

CONVERGENCE = Table(
    "convergence",
    "How far the flows were from equilibrium at each iteration.",
    (
        Column("iteration", "integer", "Counted from 1, the loading of the empty network."),
        Column("seconds", "number", "Since the search began."),
        Column("relative_gap", "number", "The share of the total cost that better strategies would save."),
    ),
    key=("iteration",),
)

TABLES = (SEGMENT_LOADS, EXPECTED_TIMES, BOARDINGS, TRANSFERS, WALK_LOADS, UNREACHABLE_PAIRS, CONVERGENCE)
