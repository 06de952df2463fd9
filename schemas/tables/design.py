"""What `design` adds to the built `stops`, `links` and `demand`."""

from transitplan.schemas.tables.declaration import Column, Table, stop_column
from transitplan.schemas.tables.scenario import LINE_ID, SEQUENCE

ALIGNMENTS = Table(
    "alignments",
    "The path of each designed line.",
    (LINE_ID, SEQUENCE, stop_column("stop_id", "The stop.")),
    key=("line_id", "sequence"),
)

OTHER_MODE_DEMAND = Table(
    "other_mode_demand",
    "Rows of the scenario's demand that the built network does not capture.",
    (
        Column("origin", "text", "Where the journey starts, built or not."),
        Column("destination", "text", "Where it ends, built or not."),
        Column("passengers", "number", "As in `demand`."),
    ),
)

TABLES = (ALIGNMENTS, OTHER_MODE_DEMAND)
