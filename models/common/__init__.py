"""What the stages' models share."""
