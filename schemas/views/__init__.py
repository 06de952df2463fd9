"""Readings of the tables that the models, the formats and the report must agree on."""
