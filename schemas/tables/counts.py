"""Passenger counts, and the demand that is estimated from them."""

from transitplan.schemas.tables.declaration import Column, Table, stop_column

ON_VEHICLES = ("boardings", "alightings")
AT_GATES = ("entries", "exits")
GETTING_ON = (ON_VEHICLES[0], AT_GATES[0])

STOP = stop_column("stop_id", "The stop.")
ROUTE = Column("route_id", "text", "The route; all of the stop's together if blank.", optional=True)
KIND = Column(
    "kind",
    "text",
    "What was counted. Those who change count as `boardings` and `alightings` again, but not as "
    "`entries` or `exits`.",
    choices=(*ON_VEHICLES, *AT_GATES),
)

# What the estimate is given. It is not stored.
COUNTS = Table(
    "counts",
    "Passengers counted at stops.",
    (
        STOP,
        ROUTE,
        KIND,
        Column("start", "clock", "When the counting began.", optional=True),
        Column("end", "clock", "When it ended.", optional=True),
        Column("passengers", "number", "In that time."),
    ),
)

ESTIMATE_FIT = Table(
    "estimate_fit",
    "Marks the demand as an estimate: the counts that it was made from, beside what it gives when it is "
    "assigned to today's service. Both are for the planning period.",
    (
        STOP,
        ROUTE,
        KIND,
        Column("counted", "number", "Passengers by the counts."),
        Column("modelled", "number", "Passengers by the estimate."),
    ),
)

TABLES = (ESTIMATE_FIT,)
