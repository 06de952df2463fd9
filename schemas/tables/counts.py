"""Passenger counts, and the demand that is estimated from them."""

from transitplan.schemas.tables.declaration import Column, Table, stop_column

ON_VEHICLES = ("boardings", "alightings")
AT_GATES = ("entries", "exits")

ESTIMATE_FIT = Table(
    "estimate_fit",
    "Marks the demand as an estimate: the counts that it was made from, beside what it gives when it is "
    "assigned to today's service. Both are for the planning period.",
    (
        stop_column("stop_id", "The stop."),
        Column("route_id", "text", "The route; all of the stop's together if blank.", optional=True),
        Column(
            "kind",
            "text",
            "What was counted. Those who change count as `boardings` and `alightings` again, but not as "
            "`entries` or `exits`.",
            choices=(*ON_VEHICLES, *AT_GATES),
        ),
        Column("counted", "number", "Passengers by the counts."),
        Column("modelled", "number", "Passengers by the estimate."),
    ),
)

TABLES = (ESTIMATE_FIT,)
