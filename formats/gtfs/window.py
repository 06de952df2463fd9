"""The date and the hours that an import plans for."""

import datetime
from dataclasses import dataclass

from transitplan.schemas.settings.section import format_clock


@dataclass(frozen=True)
class Window:
    date: datetime.date
    start: float
    end: float

    def __str__(self) -> str:
        return f"{self.date}, {format_clock(self.start)} to {format_clock(self.end)}"

    @property
    def hours(self) -> float:
        return (self.end - self.start) / 60
