"""Artifacts and run folders: what is stored, and how it is written and opened."""
