"""Passenger counts, and the demand that is estimated from them."""

from transitplan.schemas.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
