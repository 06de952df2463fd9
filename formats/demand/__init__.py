"""An agency's own demand files."""
