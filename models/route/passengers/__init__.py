"""Passengers' ways through the event-activity network."""
