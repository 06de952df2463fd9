"""Passengers counted at stops."""
