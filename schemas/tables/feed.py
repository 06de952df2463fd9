"""What a feed says of its service that planning does not need but an export keeps."""

from transitplan.schemas.tables.declaration import Table

TABLES: tuple[Table, ...] = ()
