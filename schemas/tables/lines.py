"""What `lines` adds to `lines`, `line_stops` and the patterns."""

from transitplan.schemas.tables.declaration import LINK_ENDS, Column, Table

PLANNED_LOADS = Table(
    "planned_loads",
    "What the line plan carries over each link, by direction.",
    (
        *LINK_ENDS,
        Column("passengers", "number", "Load in the planning period."),
        Column("capacity", "number", "Places offered in the planning period."),
    ),
    key=("from_stop", "to_stop"),
)

TABLES = (PLANNED_LOADS,)
