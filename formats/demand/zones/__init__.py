"""The zones of a regional model."""
