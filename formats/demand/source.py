"""Where the demand is, and how to read it."""

import datetime
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class DemandSource:
    path: Path
    """A long table or a matrix: text, a workbook, Parquet or OMX."""
    codes: Path | None = None
    """A table with the feed's `stop_id` beside the codes or names that the demand uses."""
    sheet: str | None = None
    """The workbook's sheet or the OMX file's matrix."""
    rows_are_destinations: bool | None = None
    """Of a matrix. By default as its labels say, and else rows are origins."""
    date: datetime.date | None = None
    """The day to take from a table of several; by default the feed's."""
    peak_share: float | None = None
    """Of demand without times, the share that travels in the planned hour."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The header of each column that is not to be guessed, by what it holds."""
    where: Mapping[str, Collection[str]] = field(default_factory=dict)
    """By header: the values of the rows to take."""
    by_stop: bool = False
    """Whether the file counts passengers at stops, and so does not say where they go."""
    zones: Path | None = None
    """The zones that the demand runs between, if it does not run between stops."""


@dataclass(frozen=True)
class Reading:
    """A source, and what its readers know of the scenario."""

    source: DemandSource
    service_day: datetime.date
    window: tuple[float, float]
    timezone: str | None
    is_place: Callable[[str], bool]
    """Whether a label means a stop, or a zone where the demand has zones."""
    notes: list[str]

    @property
    def day(self) -> datetime.date:
        return self.source.date or self.service_day
