"""The time-indexed mixed-integer programme."""
