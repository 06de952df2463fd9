"""A schedule's tables and figures."""
