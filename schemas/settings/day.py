"""Planning a whole service day."""

from transitplan.schemas.settings.section import Section


class DaySettings(Section):
    plan: bool = False
    """Plan the whole span of service, period by period (`--day`)."""
