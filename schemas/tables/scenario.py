"""The tables that a scenario gives."""

from transitplan.schemas.tables.declaration import LINK_ENDS, PAIR, Column, Table, stop_column

STOPS = Table(
    "stops",
    "Stops, stations and zones. After `design`: those that exist or were built.",
    (
        Column("stop_id", "text", "The stop's id."),
        Column("name", "text", "Its name.", optional=True),
        Column("lat", "number", "Latitude in degrees.", optional=True, minimum=-90, maximum=90),
        Column("lon", "number", "Longitude in degrees.", optional=True, minimum=-180, maximum=180),
        Column("x", "number", "Distance east in km, without `lon`.", optional=True, minimum=None),
        Column("y", "number", "Distance north in km, without `lat`.", optional=True, minimum=None),
        Column(
            "kind",
            "text",
            "Vehicles can turn at a `terminal` or `turn`; nobody passes through a `zone`. "
            "Without the column a line may end anywhere.",
            optional=True,
            choices=("terminal", "turn", "stop", "zone"),
        ),
        Column("population", "number", "People within reach.", optional=True),
        Column("build_cost", "number", "Makes the stop a candidate; without it, it exists.", optional=True),
        Column("dwell_minutes", "number", "The least time that a vehicle stands here.", optional=True),
    ),
    key=("stop_id",),
)

LINKS = Table(
    "links",
    "Track, road and walking links. After `design`: those that exist or were built.",
    (
        *LINK_ENDS,
        Column("minutes", "number", "The least running or walking time."),
        Column("max_minutes", "number", "The longest running time; `minutes` if blank.", optional=True),
        Column("km", "number", "Length; `minutes` at `vehicle.speed_kmh` if blank.", optional=True),
        Column("one_way", "flag", "Whether it runs in this direction only.", default=False),
        Column("mode", "text", "Who uses it.", default="transit", choices=("transit", "walk")),
        Column("build_cost", "number", "Makes the link a candidate; without it, it exists.", optional=True),
        Column("headway_minutes", "number", "The least time between vehicles on it.", optional=True),
        Column("min_trips_per_hour", "number", "The least service in each direction.", optional=True),
        Column("max_trips_per_hour", "number", "The most service in each direction.", optional=True),
    ),
)

DEMAND = Table(
    "demand",
    "Who travels where; repeated rows add up. After `design`: those whom the network captures.",
    (
        *PAIR,
        Column("passengers", "number", "Per planning period, or spread evenly from `start` to `end`."),
        Column("start", "clock", "When they begin to set out.", optional=True),
        Column("end", "clock", "When the last sets out.", optional=True),
        Column("other_mode_minutes", "number", "Their time by the competing mode.", optional=True),
    ),
)

LINE_ID = Column("line_id", "text", "The line's id.")
SEQUENCE = Column("sequence", "integer", "The stop's place in the order of travel.")
ROUTE_ID = Column(
    "route_id",
    "text",
    "Lines with the same route are its directions and variants, and count as one; else the line's own id.",
    optional=True,
)
MAY_BOARD = Column("may_board", "flag", "Whether passengers may get on here.", default=True)
MAY_ALIGHT = Column("may_alight", "flag", "Whether passengers may get off here.", default=True)

LINES = Table(
    "lines",
    "Lines and their frequencies: given by the scenario, or planned by `lines`.",
    (
        LINE_ID,
        Column("trips_per_hour", "number", "Frequency in each direction.", positive=True),
        Column(
            "capacity", "number", "Places a vehicle; else `vehicle.capacity`.", optional=True, positive=True
        ),
        Column("one_way", "flag", "Whether it runs in this direction only.", default=False),
        Column("mode", "text", "`bus`, `tram`, `metro`, `rail`, ...; else `vehicle.mode`.", optional=True),
        ROUTE_ID,
    ),
    key=("line_id",),
)

LINE_STOPS = Table(
    "line_stops",
    "The stops of each line.",
    (
        Column("line_id", "text", "The line.", references="lines"),
        SEQUENCE,
        stop_column("stop_id", "The stop."),
        Column(
            "minutes",
            "number",
            "Running time from the previous stop; else the link's. With it, the line may skip stops.",
            optional=True,
        ),
        MAY_BOARD,
        MAY_ALIGHT,
        Column("km", "number", "Distance from the previous stop; else the link's.", optional=True),
    ),
    key=("line_id", "sequence"),
)

POOL = Table(
    "pool",
    "Candidate lines, where the scenario brings its own.",
    (
        LINE_ID,
        Column("trip_cost", "number", "Cost of a trip; else `lines.cost_per_km` x length.", optional=True),
        Column("fixed_cost", "number", "Cost of opening it; else `lines.fixed_cost`.", optional=True),
        Column("one_way", "flag", "Whether it runs in this direction only.", default=False),
    ),
    key=("line_id",),
)

POOL_STOPS = Table(
    "pool_stops",
    "The stops of each candidate line.",
    (
        Column("line_id", "text", "The line.", references="pool"),
        SEQUENCE,
        stop_column("stop_id", "The stop."),
    ),
    key=("line_id", "sequence"),
)

GIVEN_LOADS = Table(
    "given_loads",
    "Link loads from an earlier routing, which the `cost` model covers instead of routing itself.",
    (
        *LINK_ENDS,
        Column("passengers", "number", "Load in the planning period."),
        Column("min_trips", "integer", "The fewest trips in the period."),
        Column("max_trips", "integer", "The most trips in the period."),
    ),
)

TABLES = (STOPS, LINKS, DEMAND, LINES, LINE_STOPS, POOL, POOL_STOPS, GIVEN_LOADS)
