"""Passengers' routes while the timetable moves."""
