"""The lines that a plan may choose from."""
