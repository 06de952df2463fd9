"""From the tables to the lines that are scheduled."""
