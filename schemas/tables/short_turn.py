"""Metro services, one by one."""

from dataclasses import replace

from transitplan.schemas.tables.declaration import Column, Table, stop_column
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

QUEUES = Table(
    "queues",
    "Passengers on each platform, minute by minute, until the last has left.",
    (
        Column("line_id", "text", "The line; where lines branch, the first that calls at the stop."),
        DIRECTION,
        stop_column("stop_id", "The stop."),
        Column("time", "clock", "The moment, just after any departure at it."),
        Column("passengers", "number", "Waiting under the schedule."),
        Column(
            "baseline_passengers", "number", "Waiting under the baseline, if there is one.", optional=True
        ),
    ),
    key=("line_id", "direction", "stop_id", "time"),
)

BASELINE_SERVICES = replace(
    SERVICES, name="baseline_services", meaning="As `services`, for the best even-headway service."
)

BASELINE_SERVICE_STOPS = replace(
    SERVICE_STOPS,
    name="baseline_service_stops",
    meaning="As `service_stops`, for the best even-headway service.",
    columns=(replace(SERVICE_STOPS.columns[0], references="baseline_services"), *SERVICE_STOPS.columns[1:]),
)

TRANSFER_CHANGES = Table(
    "transfer_changes",
    "The periodic timetable's transfers to and from the lines that `short-turn` rescheduled.",
    (
        stop_column("stop_id", "Where passengers alight to change."),
        Column("from_line", "text", "The line that they leave."),
        replace(DIRECTION, name="from_direction"),
        Column("to_line", "text", "The line that they board."),
        replace(DIRECTION, name="to_direction"),
        Column("passengers", "number", "Changing here in the planning period."),
        Column(
            "periodic_minutes",
            "number",
            "Mean time from an arrival to its connection, as timetabled.",
            optional=True,
        ),
        Column(
            "scheduled_minutes",
            "number",
            "The same with the new services; blank if there is none.",
            optional=True,
        ),
    ),
)

TAKEOVERS = Table(
    "takeovers",
    "The lines whose periodic trips are replaced whole by the services, and when.",
    (
        Column("line_id", "text", "The line."),
        Column("start", "clock", "Its trips that set out from now are replaced.", minimum=None),
        Column("end", "clock", "Those that set out from now run again.", minimum=None),
    ),
    key=("line_id",),
)

TABLES = (
    SERVICES,
    SERVICE_STOPS,
    QUEUES,
    BASELINE_SERVICES,
    BASELINE_SERVICE_STOPS,
    TRANSFER_CHANGES,
    TAKEOVERS,
)
