"""Direct journeys on a network that is one path."""
