"""The `cost` model: covering fixed link loads."""
