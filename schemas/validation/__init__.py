"""Holding tables to their declarations, to each other and to a team's own rules."""
