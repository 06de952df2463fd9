"""Metro services, one by one."""

from transitplan.schemas.table import Column, Table, stop_column
from transitplan.schemas.tables.patterns import DIRECTION
from transitplan.schemas.tables.scenario import SEQUENCE

SERVICES = Table(
    "services",
    "Each run of a train over a zone. A train's services in order of time are its duty.",
    (
        Column("service_id", "text", "The service's id."),
        Column("line_id", "text", "Its line."),
        DIRECTION,
        Column("train_id", "text", "The train that runs it."),
        stop_column("from_stop", "Where its zone starts."),
        stop_column("to_stop", "Where its zone ends."),
    ),
    key=("service_id",),
)

SERVICE_STOPS = Table(
    "service_stops",
    "Each service at every stop of its zone.",
    (
        Column("service_id", "text", "The service.", references="services"),
        SEQUENCE,
        stop_column("stop_id", "The stop."),
        Column("arrival", "clock", "When it arrives or passes.", minimum=None),
        Column("departure", "clock", "When it leaves or passes.", minimum=None),
        Column("skipped", "flag", "Whether it passes without stopping.", default=False),
        Column("load", "number", "Passengers on board as it leaves.", default=0),
    ),
    key=("service_id", "sequence"),
)

TABLES = (SERVICES, SERVICE_STOPS)
