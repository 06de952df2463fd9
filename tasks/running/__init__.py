"""Running one stage, or finding its result in the store."""
