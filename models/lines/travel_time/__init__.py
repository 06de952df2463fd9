"""`lines.model=travel_time`: routes, frequencies and departures for the least travel time."""
