"""Building the event-activity network."""
