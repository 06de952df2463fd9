"""Searching among periodic services for the least travel time, as the score defines it.

The searches of `lines` and `timetable` take a line out, label what is left, price many replacements from
those labels, and confirm the most promising. The score itself is worked out elsewhere, from the trips.
"""
