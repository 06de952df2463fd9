"""From the tables to what could be built."""
