"""LinTim datasets."""
