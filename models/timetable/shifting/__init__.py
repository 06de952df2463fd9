"""Moving whole directions of lines in time, judged by the score and the one vehicle count."""
