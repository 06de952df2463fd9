"""The timetable libraries PESPlib and TimPassLib."""
