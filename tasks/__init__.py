"""The steps that flows wire: read artifacts, call a model, write artifacts."""
