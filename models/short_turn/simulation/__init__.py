"""The search's fast simulation of a schedule."""
