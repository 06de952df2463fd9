"""Where the demand is, and how to read it."""

import datetime
from dataclasses import dataclass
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
