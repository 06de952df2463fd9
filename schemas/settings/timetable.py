"""Settings of the `timetable` stage."""

from typing import Literal

from pydantic import PositiveInt

from transitplan.schemas.settings.section import Section


class TimetableSettings(Section):
    model: Literal["pesp", "iterated", "timepass"] = "pesp"
    """Routes fixed; routes and times in turns; or both together."""
    fleet: PositiveInt | None = None
    """The most vehicles that the timetable may need."""
    iterations: PositiveInt | None = None
    """Ends the search after this many moves (some 100,000 a second), so that a seed fixes the timetable."""
