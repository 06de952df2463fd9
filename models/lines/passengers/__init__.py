"""Who must be carried, where they can walk, and the journeys that they make."""
