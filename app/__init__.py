"""Plan public transport."""
