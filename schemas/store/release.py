"""The stamp that goes on everything stored."""

from datetime import UTC, datetime
from importlib.metadata import version


def made_by() -> str:
    return f"transitplan {version('transitplan')}"


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
