"""A first timetable, or the reason why there is none."""
