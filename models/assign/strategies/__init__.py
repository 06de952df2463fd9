"""One pass: everybody takes their optimal strategy at given costs."""
