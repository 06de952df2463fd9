"""Mixing the passes until nobody gains by changing strategy."""
