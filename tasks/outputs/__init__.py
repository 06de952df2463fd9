"""Ending a run: its record, and the files that people read."""
