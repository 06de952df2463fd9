"""Diagrams along a line or over time."""
