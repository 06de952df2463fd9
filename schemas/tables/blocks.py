"""Vehicles' duties, and the day's periods."""

from transitplan.schemas.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
