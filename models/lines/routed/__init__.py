"""Searching for lines with all passengers routed over them."""
