"""Every table, by name."""

from transitplan.schemas.table import Table
from transitplan.schemas.tables import assign, design, lines, patterns, route, scenario, short_turn, timetable

GROUPS = (scenario, design, lines, patterns, route, timetable, short_turn, assign)
TABLES: dict[str, Table] = {table.name: table for group in GROUPS for table in group.TABLES}
