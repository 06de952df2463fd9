"""A scenario, in whichever form its folder has."""
