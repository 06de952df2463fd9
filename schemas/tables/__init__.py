"""Every table, by name."""

from transitplan.schemas.tables import assign, design, lines, patterns, route, scenario, short_turn, timetable
from transitplan.schemas.tables.declaration import Table

GROUPS = (scenario, design, lines, patterns, route, timetable, short_turn, assign)
TABLES: dict[str, Table] = {table.name: table for group in GROUPS for table in group.TABLES}
