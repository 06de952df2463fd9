"""Tables with a row for each pair, stop or journey, and perhaps for each date and time."""
