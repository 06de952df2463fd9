"""Settings of the `timetable` stage."""

from typing import Literal

from pydantic import PositiveInt

from transitplan.schemas.settings.section import Section


class TimetableSettings(Section):
    model: Literal["pesp", "iterated", "timepass", "score", "today"] = "pesp"
    """Routes fixed; routes and times in turns; both together; for the score itself; or today's own trips."""
    fleet: PositiveInt | None = None
    """The most vehicles that the timetable may need."""
    iterations: PositiveInt | None = None
    """Ends the search after this many moves (some 100,000 a second), so that a seed fixes the timetable."""
