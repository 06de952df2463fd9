"""The event-activity network. Its times are whole time units: see `clock`."""

from transitplan.schemas.tables.declaration import PAIR, Column, Table, stop_column
from transitplan.schemas.tables.patterns import DIRECTION

CLOCK = Table(
    "clock",
    "One row: how the event-activity network counts time.",
    (
        Column("period", "integer", "Time units after which the timetable repeats.", positive=True),
        Column("units_per_minute", "number", "Time units in a minute.", positive=True),
        Column("change_penalty", "number", "Time units added for each change."),
    ),
)

EVENTS = Table(
    "events",
    "An arrival and a departure for each stop, line, direction and repetition in the period.",
    (
        Column("event_id", "integer", "The event's id."),
        Column("type", "text", "Which of the two it is.", choices=("arrival", "departure")),
        stop_column("stop_id", "Where it happens."),
        Column("line_id", "text", "The line."),
        DIRECTION,
        Column("repetition", "integer", "Which of the line's trips in the period, from 1."),
        Column("pattern_id", "text", "The pattern, where the network was built from lines.", optional=True),
        Column("sequence", "integer", "The stop's place in that pattern.", optional=True),
        Column("for_passengers", "flag", "Whether they may board at it, or alight.", default=True),
    ),
    key=("event_id",),
)

ACTIVITY_ID = Column("activity_id", "integer", "The activity.", references="activities")

ACTIVITIES = Table(
    "activities",
    "Bounds on the time from one event to another.",
    (
        Column("activity_id", "integer", "The activity's id."),
        Column(
            "type",
            "text",
            "Passengers use `drive`, `wait` and `change`; `sync`, `headway` and `turnaround` only constrain.",
        ),
        Column("from_event", "integer", "Where it starts.", references="events"),
        Column("to_event", "integer", "Where it ends.", references="events"),
        Column("lower", "integer", "The least duration, in time units."),
        Column("upper", "integer", "The longest duration, in time units."),
        Column("passengers", "number", "Its weight: passengers on shortest routes at the lower bounds."),
    ),
    key=("activity_id",),
)

ROUTED_DEMAND = Table(
    "routed_demand",
    "The pairs that travel through the event-activity network.",
    (
        *PAIR,
        Column("passengers", "number", "In the planning period."),
        Column("wait_minutes", "number", "Mean wait for the first vehicle.", default=0),
    ),
    key=("origin", "destination"),
)

ACCESS = Table(
    "access",
    "Walks at either end of a journey. An origin or destination is always 0 units from its own stop.",
    (
        stop_column("from_stop", "An origin, or the stop where the last vehicle is left."),
        stop_column("to_stop", "The stop where the first vehicle is boarded, or a destination."),
        Column("duration", "integer", "The walk, in time units."),
    ),
    key=("from_stop", "to_stop"),
)

WALKED_DEMAND = Table(
    "walked_demand",
    "The pairs that are better off walking all the way.",
    (
        *PAIR,
        Column("passengers", "number", "In the planning period."),
        Column("walk_minutes", "number", "The walk."),
    ),
    key=("origin", "destination"),
)

HEADWAY_TIMES = Table(
    "headway_times",
    "Where there are headways: times that keep every bound, as a start for the timetable's search.",
    (
        Column("event_id", "integer", "The event.", references="events"),
        Column("time", "integer", "Time units from the start of the period."),
    ),
    key=("event_id",),
)

TABLES = (CLOCK, EVENTS, ACTIVITIES, ROUTED_DEMAND, ACCESS, WALKED_DEMAND, HEADWAY_TIMES)
