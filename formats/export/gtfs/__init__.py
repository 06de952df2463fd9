"""A plan's day as a GTFS feed."""

from transitplan.formats.export.gtfs.feed import write

__all__ = ["write"]
