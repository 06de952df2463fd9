"""The event-activity network as the search holds it."""
