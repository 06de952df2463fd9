"""The sizes beyond which an event-activity network is of no use to the timetable's search."""

LIMITS = {
    "events": 250_000,
    "possible changes": 2_000_000,
    "activities": 3_000_000,
}


class TooLargeError(Exception):
    """The stage is skipped for this reason."""


def check_size(what: str, count: float) -> None:
    if count > LIMITS[what]:
        raise TooLargeError(
            f"Warning: the line plan is too large for a timetable: {count:,.0f} {what}, where the limit is "
            f"{LIMITS[what]:,}. Its travel time is only an estimate from frequencies. "
            "To get a timetable, plan a part of the network or shorten period_minutes."
        )
