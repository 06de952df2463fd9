"""Every table, by name."""

from transitplan.schemas.tables import (
    assign,
    blocks,
    counts,
    design,
    feed,
    lines,
    patterns,
    route,
    scenario,
    short_turn,
    timetable,
    trips,
)
from transitplan.schemas.tables.declaration import Table

INPUTS = (scenario, trips, feed, counts)
GROUPS = (*INPUTS, design, lines, patterns, route, timetable, short_turn, assign, blocks)
TABLES: dict[str, Table] = {table.name: table for group in GROUPS for table in group.TABLES}
