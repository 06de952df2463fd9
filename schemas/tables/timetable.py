"""The periodic timetable and what it means for passengers."""

from transitplan.schemas.tables.declaration import PAIR, Column, Table
from transitplan.schemas.tables.route import ACTIVITY_ID

TIMETABLE = Table(
    "timetable",
    "When each event happens.",
    (
        Column("event_id", "integer", "The event.", references="events"),
        Column("time", "integer", "Time units from the start of the period."),
    ),
    key=("event_id",),
)

ACTIVITY_LOADS = Table(
    "activity_loads",
    "Each activity under the timetable.",
    (
        ACTIVITY_ID,
        Column("duration", "integer", "In time units."),
        Column("passengers", "number", "On shortest routes under the timetable."),
    ),
    key=("activity_id",),
)

JOURNEYS = Table(
    "journeys",
    "Each pair's best journeys, as means over the moments at which its passengers set out.",
    (
        *PAIR,
        Column("passengers", "number", "In the planning period."),
        Column("wait_minutes", "number", "Waiting for the first vehicle, or until the cap."),
        Column("ride_minutes", "number", "On board, and walking at either end."),
        Column("transfer_minutes", "number", "Changing, with the penalty."),
        Column("transfers", "integer", "Changes made: `mean_transfers`, rounded."),
        Column("walk_minutes", "number", "The part of `ride_minutes` that is walked.", optional=True),
        Column("mean_transfers", "number", "Changes made.", optional=True),
        Column("direct_share", "number", "Of the uncapped: who makes no change.", optional=True, maximum=1),
        Column("capped_share", "number", "Who has no journey within the cap.", optional=True, maximum=1),
    ),
    key=("origin", "destination"),
)

TABLES = (TIMETABLE, ACTIVITY_LOADS, JOURNEYS)
