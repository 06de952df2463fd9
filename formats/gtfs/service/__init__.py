"""Today's service, from a feed: its trips as they run, and the network and the lines that they make."""

from transitplan.formats.gtfs.service.read import Service, read_service

__all__ = ["Service", "read_service"]
