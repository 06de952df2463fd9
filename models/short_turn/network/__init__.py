"""Lines that branch and share a trunk, and rings: the problem, and the checker of its schedules."""
